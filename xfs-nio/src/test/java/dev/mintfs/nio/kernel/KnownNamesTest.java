package dev.mintfs.nio.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.kernel.KnownNames.Known;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KnownNamesTest {
  private static final Known FILE = new Known(7, Stat.builder(NodeType.FILE).build(), 0);
  private static final Known DIRECTORY = new Known(8, Stat.builder(NodeType.DIRECTORY).build(), 0);

  private final KnownNames names = new KnownNames(30_000);

  @Test
  void whenFullOfFilesItKeepsThemAndStillTakesADirectory() {
    assertThat(offerFiles(1, 200)).isBetween(50L, 100L);
    assertThat(names.find(1, "f0")).isSameAs(FILE);
    names.offer(1, "d", DIRECTORY);
    assertThat(names.find(1, "d")).isSameAs(DIRECTORY);
  }

  @Test
  void namesThatKeepComingTakeThePlaceOfOldOnes() {
    offerFiles(1, 200);
    for (int pass = 0; pass < 20; pass++) {
      offerFiles(2, 40);
    }
    assertThat(offerFiles(2, 40)).isEqualTo(40);
    assertThat(names.find(1, "f0")).isNull();
  }

  @Test
  void forgettingADirectoryGivesItsRoomBack() {
    long kept = offerFiles(1, 200);
    names.forget(1);
    assertThat(names.find(1, "f0")).isNull();
    assertThat(offerFiles(2, 200)).isEqualTo(kept);
  }

  /** Returns how many of them are known afterwards. */
  private long offerFiles(long directory, int count) {
    IntStream.range(0, count).forEach(i -> names.offer(directory, "f" + i, FILE));
    return IntStream.range(0, count).filter(i -> names.find(directory, "f" + i) != null).count();
  }
}

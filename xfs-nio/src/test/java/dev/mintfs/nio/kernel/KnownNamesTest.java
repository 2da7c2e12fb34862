package dev.mintfs.nio.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.kernel.KnownNames.Known;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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

  @Test
  void theNamesOfManyVolumesGiveWayInASmallHeap() throws Exception {
    List<String> classPath = new ArrayList<>();
    for (Class<?> type : List.of(ManyVolumes.class, KnownNames.class, Stat.class)) {
      classPath.add(
          Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString());
    }
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx8m",
                "-XX:+UseSerialGC",
                "-cp",
                String.join(File.pathSeparator, classPath),
                ManyVolumes.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(child.inputReader().lines()).endsWith("60 volumes");
  }

  /** Fills budgets that together are several heaps. */
  static final class ManyVolumes {
    public static void main(String[] args) {
      List<KnownNames> volumes = new ArrayList<>();
      while (volumes.size() < 60) {
        KnownNames names = new KnownNames(1 << 20);
        volumes.add(names);
        for (int i = 0; i < 2000; i++) {
          names.offer(1, "f" + i, new Known(i, Stat.builder(NodeType.FILE).build(), 0));
        }
      }
      System.out.println(volumes.size() + " volumes");
    }
  }

  /** Returns how many of them are known afterwards. */
  private long offerFiles(long directory, int count) {
    IntStream.range(0, count).forEach(i -> names.offer(directory, "f" + i, FILE));
    return IntStream.range(0, count).filter(i -> names.find(directory, "f" + i) != null).count();
  }
}

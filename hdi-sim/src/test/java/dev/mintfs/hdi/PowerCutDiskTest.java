package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.contents;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PowerCutDiskTest {
  private final PowerCutDisk disk = new PowerCutDisk(new MemoryDisk(4 * 512));

  /** Fills one sector with each letter. */
  private void write(long sector, String letters) throws IOException {
    StringBuilder text = new StringBuilder();
    letters.chars().forEach(letter -> text.append(Character.toString(letter).repeat(512)));
    disk.write(sector, ByteBuffer.wrap(text.toString().getBytes(ISO_8859_1)));
  }

  private static String letters(MemoryDisk state) {
    String text = new String(state.toByteArray(), ISO_8859_1).replace('\0', '-');
    return text.replaceAll("(.)\\1{511}", "$1");
  }

  private Set<String> outcomes(int write) {
    Set<String> outcomes = new HashSet<>();
    for (int seed = 0; seed < 500; seed++) {
      outcomes.add(letters(disk.afterCut(write, seed)));
    }
    return outcomes;
  }

  @Test
  void flushedWritesStayAndTheOthersAreLostOrReordered() throws IOException {
    write(0, "a");
    disk.flush();
    write(1, "b");
    write(1, "c");
    write(2, "d");
    disk.force();
    write(3, "e");
    assertThat(outcomes(0)).containsExactly("----");
    assertThat(outcomes(1)).containsExactlyInAnyOrder("----", "a---");
    assertThat(outcomes(4))
        .containsExactlyInAnyOrder("a---", "ab--", "ac--", "a-d-", "abd-", "acd-");
    assertThat(outcomes(5)).containsExactlyInAnyOrder("acd-", "acde");
  }

  @Test
  void aLongWriteTearsIntoAnySetOfWholeSectors() throws IOException {
    write(0, "abc");
    assertThat(outcomes(1)).hasSize(8).allMatch(state -> state.matches("[a-][b-][c-]-"));
  }

  @Test
  void aKillKeepsExactlyTheWritesSoFar() throws IOException {
    write(0, "ab");
    disk.flush();
    write(1, "cd");
    write(0, "e");
    assertThat(IntStream.rangeClosed(0, disk.writes()).mapToObj(n -> letters(disk.afterKill(n))))
        .containsExactly("----", "ab--", "acd-", "ecd-");
  }

  @Test
  void aCutIsRepeatableAndRepairingItChangesNoOther() throws IOException {
    write(0, "abcd");
    disk.flush();
    write(0, "efgh");
    String first = letters(disk.afterCut(2, 9));
    disk.afterCut(2, 9).write(0, ByteBuffer.allocate(2048));
    assertThat(letters(disk.afterCut(2, 9))).isEqualTo(first);
    assertThat(letters(MemoryDisk.of(contents(disk)))).isEqualTo("efgh");
  }
}

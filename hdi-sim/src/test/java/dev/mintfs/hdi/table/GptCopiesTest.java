package dev.mintfs.hdi.table;

import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GptCopiesTest {
  private static final int SECTORS = 4096;

  @TempDir Path directory;
  private Path file;
  private byte[] sound;

  @BeforeEach
  void partition() throws IOException {
    file = blankFile(directory.resolve("gpt"), SECTORS * 512);
    String script = "label: gpt\nfirst-lba: 34\n200,100\n400,3663\n";
    Tool.named("sfdisk").runWithInput(script, "--no-tell-kernel", file).orFail();
    sound = Files.readAllBytes(file);
    System.arraycopy(noise(3663 * 512, 1), 0, sound, 400 * 512, 3663 * 512);
  }

  private static MemoryDisk wiped(byte[] image, int first, int count) {
    byte[] bytes = image.clone();
    Arrays.fill(bytes, first * 512, (first + count) * 512, (byte) 0);
    return MemoryDisk.of(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, so its backup was read",
    "2, 1, so its backup was read",
    "1, 33, so its backup was read",
    "4095, 1, backup GPT at sector 4095 is unusable (it has no header)",
    "4063, 1, backup GPT at sector 4095 is unusable (its entries have a wrong checksum)",
    "4063, 33, backup GPT at sector 4095 is unusable"
  })
  void eitherCopyIsReportedAndRewrittenAsSfdiskMadeIt(int first, int count, String words)
      throws IOException {
    MemoryDisk disk = wiped(sound, first, count);
    assertThat(PartitionTable.read(disk).partitions()).hasSize(2);
    assertThat(PartitionTable.read(disk).damage().orElseThrow()).contains(words);
    assertThat(PartitionTable.mend(disk).orElseThrow()).startsWith("rewrote");
    assertThat(disk.toByteArray()).isEqualTo(sound);
    assertThat(PartitionTable.mend(disk)).isEmpty();
  }

  @Test
  void ofTwoSoundCopiesThatDifferTheFirstCounts() throws IOException {
    Tool.named("sfdisk").run("--no-tell-kernel", "--delete", file, 1).orFail();
    byte[] mixed = sound.clone();
    System.arraycopy(Files.readAllBytes(file), 4063 * 512, mixed, 4063 * 512, 33 * 512);
    MemoryDisk disk = MemoryDisk.of(mixed);
    assertThat(PartitionTable.read(disk).partitions()).hasSize(2);
    assertThat(PartitionTable.read(disk).damage().orElseThrow()).contains("backup", "differs");
    assertThat(PartitionTable.mend(disk)).isPresent();
    assertThat(disk.toByteArray()).isEqualTo(sound);
  }

  @ParameterizedTest
  @CsvSource({"1, protective MBR", "200, so its backup was read"})
  void aWipedStartIsSeenThroughAndMended(int count, String words) throws IOException {
    MemoryDisk disk = wiped(sound, 0, count);
    assertThat(PartitionTable.read(disk).partitions()).hasSize(2);
    assertThat(PartitionTable.read(disk).damage().orElseThrow()).contains(words);
    assertThat(PartitionTable.mend(disk).orElseThrow()).contains("protective MBR");
    assertThat(PartitionTable.read(disk).damage()).isEmpty();
    assertThat(Tool.named("sgdisk").run("-v", Files.write(file, disk.toByteArray())).orFail())
        .contains("No problems found");
  }

  @Test
  void aBackupThatAFormatterLeftBehindIsNoTable() throws IOException {
    Tool.named("mkfs.minix").run("-3", file).orFail();
    MemoryDisk disk = MemoryDisk.of(Files.readAllBytes(file));
    assertThat(PartitionTable.read(disk).scheme()).isEqualTo(Scheme.NONE);
    assertThat(PartitionTable.mend(disk)).isEmpty();
  }

  @Test
  void onADiskThatHasGrownTheBackupIsFoundWhereItWas() throws IOException {
    byte[] grown = Arrays.copyOf(sound, 2 * sound.length);
    assertThat(PartitionTable.read(MemoryDisk.of(grown)).damage()).isEmpty();
    MemoryDisk disk = wiped(grown, 1, 33);
    assertThat(PartitionTable.mend(disk)).isPresent();
    assertThat(disk.toByteArray()).isEqualTo(grown);
  }

  @Test
  void aLoaderInTheUsualPlaceOfTheEntriesStays() throws IOException {
    Tool.named("sgdisk").run("-j", 100, file).orFail();
    byte[] moved = Files.readAllBytes(file);
    System.arraycopy(noise(8192, 2), 0, moved, 8192, 8192);
    MemoryDisk disk = wiped(moved, 1, 1);
    assertThat(PartitionTable.mend(disk)).isPresent();
    assertThat(disk.toByteArray()).isEqualTo(moved);
  }

  @Test
  void nothingIsWrittenWithoutRoomOrASoundCopy() throws IOException {
    byte[] cut = Arrays.copyOf(sound, 3000 * 512);
    byte[] neither = wiped(wiped(sound, 1, 1).toByteArray(), SECTORS - 1, 1).toByteArray();
    for (byte[] image : new byte[][] {cut, neither}) {
      MemoryDisk disk = MemoryDisk.of(image);
      assertThat(PartitionTable.read(disk).damage().orElseThrow()).contains("backup");
      assertThat(PartitionTable.mend(disk)).isEmpty();
      assertThat(disk.toByteArray()).isEqualTo(image);
    }
  }
}

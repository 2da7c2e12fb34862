package dev.mintfs.hdi.table;

import static dev.mintfs.hdi.Samples.MIB;
import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.layout;
import static dev.mintfs.hdi.Samples.noise;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The headers and tables of the PC-98 and the X68000. */
class JapaneseDisksTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"FDI, 4096, 1024, 8, 2, 77", "HDI, 4096, 256, 33, 4, 20", "NHD, 512, 512, 17, 8, 9"})
  void theSectorsBehindAHeaderAreReadAndWritten(
      Container kind, int header, int size, int sectors, int heads, int cylinders)
      throws IOException {
    byte[] data = noise(size * sectors * heads * cylinders, 1);
    ByteBuffer bytes = ByteBuffer.allocate(header + data.length).order(LITTLE_ENDIAN);
    if (kind == Container.NHD) {
      bytes.put("T98HDDIMAGE.R0".getBytes(US_ASCII)).putInt(0x110, header);
    } else {
      bytes
          .asIntBuffer()
          .put(new int[] {0, 0, header, data.length, size, sectors, heads, cylinders});
    }
    Path file = Files.write(directory.resolve("disk"), bytes.put(header, data).array());

    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.container()).isEqualTo(kind);
      assertThat(contents(image)).isEqualTo(data);
      image.write(3, ByteBuffer.wrap(noise(512, 2)));
    }

    assertThat(file).hasBinaryContent(bytes.put(header + 3 * 512, noise(512, 2)).array());
    try (ImageFile image = ImageFile.at(file).offset(header).open()) {
      assertThat(contents(image, 3, 1)).isEqualTo(noise(512, 2));
    }
  }

  @Test
  void aTableThatPartedMadeIsReadOnceAVolumeShowsItsGeometry() throws IOException {
    Path file = blankFile(directory.resolve("disk"), 8 * MIB);
    Tool.named("parted").run("-s", file, "mklabel pc98 mkpart x 2048s 10239s").orFail();
    PartitionTable bare = PartitionTable.read(MemoryDisk.of(Files.readAllBytes(file)));
    assertThat(bare.damage().orElseThrow()).contains("PC-98", "offset");

    Tool.named("mkfs.fat").run("--offset", 2048, file, 4096).orFail();

    PartitionTable table = PartitionTable.read(MemoryDisk.of(Files.readAllBytes(file)));
    assertThat(table.scheme()).isEqualTo(Scheme.PC98);
    assertThat(layout(table)).endsWith("@2048+8192");
  }

  @ParameterizedTest
  @CsvSource({"512, 17, 8", "256, 33, 4", "256, 33, 6", "512, 25, 8", "512, 63, 16"})
  void partitionsOfWholeCylindersAreFoundInAnyGeometry(int size, int sectors, int heads)
      throws IOException {
    int cylinder = size * sectors * heads / 512;
    ByteBuffer bytes = ByteBuffer.allocate(12 * cylinder * 512).order(LITTLE_ENDIAN);
    bytes.put(4, "IPL1".getBytes(US_ASCII));
    Path file = directory.resolve("disk");
    for (int i = 0; i < 2; i++) {
      bytes.position(size + 32 * i).putChar((char) 0x81A1).position(size + 32 * i + 10);
      bytes.putChar((char) (1 + 5 * i)).putChar((char) 0).putChar((char) (5 + 5 * i));
    }
    Files.write(file, bytes.array());
    for (int first : new int[] {1, 6}) {
      Tool.named("mkfs.fat").run("--offset", first * cylinder, file, 5 * cylinder / 2).orFail();
    }

    assertThat(layout(PartitionTable.read(MemoryDisk.of(Files.readAllBytes(file)))))
        .isEqualTo("PC98-01@%d+%d PC98-01@%d+%2$d", cylinder, 5 * cylinder, 6 * cylinder);
  }

  @Test
  void anX68000sScsiDiskCountsInKibibytes() throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(MIB).put("X68SCSI1".getBytes(US_ASCII));
    bytes.put(2048, "X68K".getBytes(US_ASCII));
    bytes.position(2064).put("Human68k".getBytes(US_ASCII)).putInt(32).putInt(900);

    PartitionTable table = PartitionTable.read(MemoryDisk.of(bytes.array()));

    assertThat(layout(table)).isEqualTo("X68K@64+1800");
    assertThat(table.partitions().get(0).name()).isEqualTo("Human68k");
  }
}

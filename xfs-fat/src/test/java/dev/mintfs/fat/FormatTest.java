package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(ints = {160, 180, 320, 360, 720, 1200, 1440, 2880})
  void aPcFloppyHasTheParametersThatMformatGivesIt(int kib) throws IOException {
    Image theirs = new Image(directory.resolve("theirs"));
    Host.mtools("mformat", theirs.path, "-C", "-f", kib);

    Image ours = Image.format(directory, "fat", kib << 10);

    assertThat(ours.read(11, 17)).isEqualTo(theirs.read(11, 17));
    Host.fsck(ours.path);
  }

  @ParameterizedTest
  @CsvSource({"360, 1, 9, 5", "720, 2, 9, 5", "800, 2, 10, 5", "902, 2, 11, 5", "2880, 2, 36, 10"})
  void anAtariFloppyHasItsGeometryAndIsNotRun(int kib, int sides, int sectors, int table)
      throws IOException {
    Image image = Image.format(directory, "tos", kib << 10, "serial", "123456");

    assertThat(image.number(8, 3)).isEqualTo(0x123456);
    assertThat(image.number(13, 1)).isEqualTo(2);
    assertThat(image.number(22, 2)).isEqualTo(table);
    assertThat(image.number(24, 2)).isEqualTo(sectors);
    assertThat(image.number(26, 2)).isEqualTo(sides);
    assertThat(image.bootSum()).isNotEqualTo(0x1234);
    Host.fsck(image.path);
  }

  @ParameterizedTest
  @CsvSource({"2M, 512", "32M, 512", "33M, 1024", "256M, 4096", "1G, 16384"})
  void aTosHardDiskGrowsItsSectors(String size, int sectorSize) throws IOException {
    Image image = Image.format(directory, "tos", Sizes.parse(size), "label", "Atari");
    image.create("AUTO/FILE.PRG");

    assertThat(image.number(11, 2)).isEqualTo(sectorSize);
    assertThat(image.clusterSize()).isEqualTo(2 * sectorSize);
    assertThat(Host.fsck(image.path, "-A", "-v")).contains("16 bit entries");
  }

  @ParameterizedTest
  @CsvSource({
    "fat, 16K, 12",
    "fat, 8M, 12",
    "fat, 9M, 16",
    "fat, 511M, 16",
    "fat, 512M, 32",
    "fat12, 255M, 12",
    "fat16, 2150K, 16",
    "fat16, 4G, 16",
    "fat32, 33M, 32",
    "fat32, 20G, 32"
  })
  void fsckAndMtoolsAgreeWithEachType(String type, String size, int bits) throws IOException {
    Image image = Image.format(directory, type, Sizes.parse(size), "label", "My disk");
    image.create("A directory/A file");

    assertThat(Host.fsck(image.path, "-v")).contains(bits + " bit entries");
    assertThat(Host.mtools("mdir", image.path, "-/")).contains("MY DISK", "A file");
  }

  @Test
  void optionsReachTheBootSector() throws IOException {
    String options =
        "sectorSize 1K clusterSize 8K rootEntries 64 fats 1 reservedSectors 3 serial 12AB-34CD";
    Image image = Image.format(directory, "fat16", 64 << 20, options.split(" "));

    assertThat(Host.fsck(image.path, "-v"))
        .contains("1024 bytes per logical sector", "8192 bytes per cluster", "3 reserved sectors")
        .contains("1 FATs", "64 root directory entries");
    assertThat(Host.mtools("mdir", image.path)).contains("12AB-34CD");
  }

  @ParameterizedTest
  @CsvSource({
    "fat32, 1M, label, X, from 33 MiB",
    "fat12, 1G, label, X, up to 255 MiB",
    "tos, 2G, label, X, up to 1 GiB",
    "fat, 1M, label, TWELVE CHARS, at most 11",
    "fat, 1M, label, A*B, cannot contain '*'",
    "fat, 1M, serial, XYZ, hex digits",
    "fat, 1M, clusterSize, 1000, power of two",
    "fat16, 1G, clusterSize, 512, with these options"
  })
  void whatCannotBeMadeIsRefusedBeforeAnyWrite(
      String type, String size, String option, String value, String message) {
    RecordingDisk disk = RecordingDisk.counting(new MemoryDisk(Sizes.parse(size)));

    assertThatIOException()
        .isThrownBy(() -> MintImage.on(disk).type(type).option(option, value).format())
        .withMessageContaining(message);

    assertThat(disk.count(RecordingDisk.Kind.WRITE)).isZero();
  }

  @Test
  void aTebibyteIsFormattedByWritingAFewSectors() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(new MemoryDisk(1L << 40));

    MintImage.on(disk).type("fat32").format();

    assertThat(disk.bytes(RecordingDisk.Kind.WRITE)).isLessThan(64 << 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "fat12", "fat16", "fat32", "tos"})
  void aTreeGetsASizeThatFitsAndTheSameBytesEachTime(String type) throws IOException {
    Path tree = Files.createDirectories(directory.resolve("tree/SUB")).getParent();
    for (int i = 0; i < 600; i++) {
      String name = type.equals("tos") ? "F" + i : "file " + i + "x".repeat(i % 70);
      Files.write(tree.resolve(i % 8 == 0 ? "SUB/" + name : name), Image.random(i * 15));
    }
    Path[] images = {directory.resolve("one"), directory.resolve("two")};

    for (Path image : images) {
      MintImage builder = MintImage.at(image).type(type).from(tree).label("TREE");
      try (MintFileSystem fs = builder.sourceDateEpoch(Instant.ofEpochSecond(1L << 30)).create()) {
        assertThat(Image.names(fs, "/")).hasSize(526);
      }
    }

    assertThat(Files.mismatch(images[0], images[1])).isEqualTo(-1);
    assertThat(Files.size(images[0])).isLessThan(type.equals("fat32") ? 34 << 20 : 4200 << 10);
    Host.fsck(images[0]);
  }
}

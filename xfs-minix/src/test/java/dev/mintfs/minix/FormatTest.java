package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Corpus;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  private static final Instant EPOCH = Instant.parse("2020-01-01T00:00:00Z");

  @TempDir Path host;

  @Test
  void mintHasTheSuperblockAndBitmapsThatFreeMintsFormatterWrites() throws IOException {
    byte[] theirs;
    try (InputStream in = Corpus.open("corpus/images/minix2-freemint-empty.img.xz")) {
      theirs = in.readAllBytes();
    }
    byte[] ours = Images.formatted("mint", theirs.length).toByteArray();
    // Up to the root inode's times.
    assertThat(Arrays.copyOfRange(ours, 1024, 4108))
        .isEqualTo(Arrays.copyOfRange(theirs, 1024, 4108));
  }

  @ParameterizedTest
  @CsvSource({"minix1, 268966912", "minix2, 67378176"})
  void shortNamesGetTheSizeLimitAndBitmapEndsThatMinix2Wants(String type, int limit)
      throws IOException {
    byte[] bytes = Images.formatted(type + " nameLength=14", 1440 << 10).toByteArray();
    assertThat(Integer.reverseBytes(ByteBuffer.wrap(bytes).getInt(1024 + 12))).isEqualTo(limit);
    assertThat(Arrays.copyOfRange(bytes, 2049, 3072)).containsOnly(0);
    assertThat(Arrays.copyOfRange(bytes, 3073, 4096)).containsOnly(0);
    Tool.named("fsck.minix").run("-f", Files.write(host.resolve("ours"), bytes)).orFail();
  }

  @ParameterizedTest
  @CsvSource({"minix1, -1", "minix2, -2"})
  void superblockAndBitmapsEqualThoseOfMkfs(String type, String flag) throws IOException {
    Path image = Files.write(host.resolve("theirs"), new byte[1440 << 10]);
    Tool.named("mkfs.minix").run(flag, "-n", 30, image).orFail();
    byte[] ours = Images.formatted(type, 1440 << 10).toByteArray();
    assertThat(Arrays.copyOf(ours, 4096)).isEqualTo(Arrays.copyOf(Files.readAllBytes(image), 4096));
  }

  @ParameterizedTest
  @ValueSource(strings = {"minix1", "minix3 blockSize=4K zoneSize=8K", "mint"})
  void nothingOfTheOldContentsIsLeftBeforeTheData(String variant) throws IOException {
    MemoryDisk used = MemoryDisk.of(Images.noise(1, 1 << 20));
    MemoryDisk blank = new MemoryDisk(1 << 20);
    Images.as(variant, Images.on(used)).force(true).sourceDateEpoch(EPOCH).format();
    Images.as(variant, Images.on(blank)).sourceDateEpoch(EPOCH).format();
    int fixed;
    try (MintFileSystem fs = Images.on(used).open()) {
      fixed = (int) ((1 << 20) - fs.space().freeBytes());
    }
    assertThat(Arrays.copyOf(used.toByteArray(), fixed))
        .startsWith(new byte[1024])
        .isEqualTo(Arrays.copyOf(blank.toByteArray(), fixed));
  }

  @ParameterizedTest
  @ValueSource(strings = {"minix1", "minix3", "minix3 blockSize=4K", "mint nameLength=254"})
  void aVolumeMadeForATreeHoldsItWithLittleToSpare(String variant) throws IOException {
    Path tree = Files.createDirectories(host.resolve("tree/many")).getParent();
    for (int i = 0; i < 700; i++) {
      Files.createFile(tree.resolve("many/" + i));
    }
    Files.write(tree.resolve("large"), Images.noise(1, 700_000));
    Files.createSymbolicLink(tree.resolve("link"), Path.of("large"));
    byte[][] images = new byte[2][];
    for (int i = 0; i < 2; i++) {
      Path image = host.resolve("image" + i);
      try (MintFileSystem fs =
          Images.as(variant, Images.at(image)).from(tree).sourceDateEpoch(EPOCH).create()) {
        assertThat(Images.hashes(fs.getPath("/"))).hasSize(701);
        assertThat(fs.space().freeBlocks()).isLessThan(20);
      }
      images[i] = Files.readAllBytes(image);
    }
    assertThat(images[0]).isEqualTo(images[1]);
  }

  @ParameterizedTest
  @CsvSource({
    "minix1, 100000, is too large for minix1",
    "minix2, 6, is too small",
    "minix2 inodes=60000, 1024, is too small",
    "minix2 inodes=70000, 10240, inodes must be from 1 to 65535",
    "minix2 blockSize=4K, 1024, blockSize must be 1024",
    "minix3 blockSize=3K, 1024, a power of two",
    "minix3 blockSize=4K zoneSize=2K, 1024, zoneSize must be",
    "minix2 nameLength=62, 1024, nameLength must be",
    "mint byteOrder=little, 1024, byteOrder must be",
    "mint zoneSize=2K, 1024, zoneSize must be 1024",
    "mint codepage=UTF-16, 1024, must include ASCII"
  })
  void optionsThatCannotBeMetAreRefusedBeforeAnyWrite(String variant, long kib, String message) {
    RecordingDisk disk = RecordingDisk.counting(new MemoryDisk(kib << 10));
    assertThatIOException()
        .isThrownBy(() -> Images.as(variant, Images.on(disk)).format())
        .withMessageContaining(message);
    assertThat(disk.count(RecordingDisk.Kind.WRITE)).isZero();
  }

  @Test
  void largeSectorsGetBlocksToMatchOrAClearRefusal() throws IOException {
    MemoryDisk disk = new MemoryDisk(1 << 20, 4096);
    assertThatIOException()
        .isThrownBy(() -> Images.on(disk).type("minix2").format())
        .withMessageContaining("smaller than the drive's sectors");
    try (MintFileSystem fs = Images.on(disk).type("minix3").create()) {
      Files.writeString(fs.getPath("/f"), "text");
      assertThat(fs.details()).containsEntry("blockSize", 4096);
    }
    try (MintFileSystem fs = Images.on(MemoryDisk.of(disk.toByteArray())).open()) {
      assertThat(Files.readString(fs.getPath("/f"))).isEqualTo("text");
    }

    byte[] small = Images.formatted("minix2", 1 << 20).toByteArray();
    assertThatIOException()
        .isThrownBy(() -> Images.on(MemoryDisk.of(small, 4096)).open())
        .withMessageContaining("smaller than the drive's sectors");
  }

  @Test
  void aTerabyteIsFormattedWithFewWritesAndAFirstZoneThatLinuxReads() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(new MemoryDisk(1L << 40));
    Images.on(disk).type("minix3").format();
    assertThat(disk.bytes(RecordingDisk.Kind.WRITE)).isLessThan(1 << 20);
    ByteBuffer superblock = ByteBuffer.allocate(512);
    disk.read(2, superblock);
    assertThat(superblock.getShort(10)).isNotZero();

    disk.clear();
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/f"), new byte[100_000]);
    }
    // Most of it is the inode bitmap, for the check before writing.
    assertThat(disk.bytes(RecordingDisk.Kind.READ)).isLessThan(600 << 10);
  }

  @Test
  void aFirstZoneTooLargeForItsFieldIsComputed() throws IOException {
    MemoryDisk disk = Images.formatted("minix3 blockSize=1K inodes=1100000", 100 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      // Two blocks, bitmaps of 135 and 13, and 68,750 of inodes.
      assertThat(fs.details()).containsEntry("firstDataZone", 68_900L);
    }
  }
}

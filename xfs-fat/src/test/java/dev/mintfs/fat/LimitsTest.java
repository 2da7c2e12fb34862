package dev.mintfs.fat;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Kind;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest {
  @TempDir Path directory;

  private static RecordingDisk fat32(long bytes) throws IOException {
    MemoryDisk disk = new MemoryDisk(bytes);
    MintImage.on(disk).type("fat32").format();
    return RecordingDisk.counting(disk);
  }

  private static MintFileSystem open(RecordingDisk disk) throws IOException {
    return MintImage.on(disk).readAhead(false).backgroundWriteBack(false).open();
  }

  @Test
  void oneByteMoreThanTheFreeSpaceIsRefusedAndLeaksNothing() throws IOException {
    Image image = Image.mkfs(directory, 1440);
    image.use(
        fs -> {
          int free = (int) fs.space().freeBytes();
          try (FileChannel file = FileChannel.open(fs.getPath("FILE"), CREATE, WRITE)) {
            assertThatIOException()
                .isThrownBy(() -> file.write(ByteBuffer.allocate(free + 1)))
                .withMessageContaining("no space");
            assertThat(file.write(ByteBuffer.allocate(free))).isEqualTo(free);
          }
        });
    assertThat(Host.fsck(image.path)).contains("2847/2847 clusters");
  }

  @Test
  void filesGrowPastTwoGibibytesToOneByteBelowFour() throws IOException {
    RecordingDisk disk = fat32(33L << 30);
    long[] sizes = {(1L << 31) - 1, 1L << 31, (1L << 32) - 1};
    try (MintFileSystem fs = open(disk);
        FileChannel file = FileChannel.open(fs.getPath("BIG"), CREATE, WRITE)) {
      for (long size : sizes) {
        file.write(ByteBuffer.wrap(new byte[] {(byte) (size % 251)}), size - 1);
        assertThat(file.size()).isEqualTo(size);
      }
      assertThatIOException()
          .isThrownBy(() -> file.write(ByteBuffer.allocate(1), sizes[2]))
          .withMessageContaining("too large");
    }
    try (MintFileSystem fs = open(disk);
        FileChannel file = FileChannel.open(fs.getPath("BIG"))) {
      for (long size : sizes) {
        ByteBuffer last = ByteBuffer.allocate(1);
        file.read(last, size - 1);
        assertThat(last.get(0)).isEqualTo((byte) (size % 251));
      }
    }
    assertThat(MintImage.on(disk).check()).isEmpty();
    assertThat(disk.bytes(Kind.WRITE)).as("zeros are not written over zeros").isLessThan(8 << 20);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "5, 0", "8, 7", "8, 1"})
  void aChainThatLoopsInAFileIsAnErrorFromThereOn(int from, int to) throws IOException {
    Image image = Image.mkfs(directory, 4096, "-F16", "-s1");
    image.put("FILE", Image.random(10 * 512));
    image.link(2 + from, 2 + to);

    image.use(
        fs -> {
          try (FileChannel file = FileChannel.open(fs.getPath("FILE"))) {
            assertThat(file.read(ByteBuffer.allocate((from + 1) * 512)))
                .isEqualTo((from + 1) * 512);
            assertThatIOException()
                .isThrownBy(() -> file.read(ByteBuffer.allocate(1)))
                .withMessageContaining("loops back to cluster " + (2 + to));
          }
        });
  }

  @Test
  void aChainThatLoopsInADirectoryIsAnErrorButItsFilesOpen() throws IOException {
    Image image = Image.mkfs(directory, 4096, "-F16", "-s1");
    image.create("DIR/FILE");
    image.link(2, 2);

    image.use(
        fs -> {
          assertThat(fs.getPath("DIR/FILE")).hasContent("DIR/FILE");
          assertThatThrownBy(() -> Image.names(fs, "DIR")).hasStackTraceContaining("loops");
          assertThatIOException()
              .isThrownBy(() -> Files.createFile(fs.getPath("DIR/NEW")))
              .withMessageContaining("loops");
        });
  }

  @Test
  void aDirectoryInsideItselfIsAnError() throws IOException {
    Image image = Image.mkfs(directory, 1440);
    image.create("OUTER/MIDDLE/INNER/FILE");
    image.setNumber(image.slot("INNER") + 26, 2, image.firstCluster("OUTER"));

    assertThatIOException()
        .isThrownBy(() -> image.get("OUTER/MIDDLE/INNER/MIDDLE"))
        .withMessageContaining("belongs to another directory");
  }

  @Test
  void aDirectoryTakes65536Slots() throws IOException {
    try (MintFileSystem fs = open(fat32(64 << 20))) {
      Path full = Files.createDirectory(fs.getPath("FULL"));
      for (int i = 0; i < 65536 / 16 - 1; i++) {
        Files.createFile(full.resolve(i + "x".repeat(190)));
      }
      for (int i = 0; i < 14; i++) {
        Files.createFile(full.resolve("F" + i));
      }
      assertThatIOException()
          .isThrownBy(() -> Files.createFile(full.resolve("MORE")))
          .withMessageContaining("full with 65536 slots");
    }
  }

  @Test
  void smallWritesOnALargeVolumeReachTheDeviceOnce() throws IOException {
    RecordingDisk disk = fat32(32L << 30);
    byte[] piece = Image.random(32 << 10);
    try (MintFileSystem fs = open(disk)) {
      try (OutputStream out = Files.newOutputStream(fs.getPath("FILE"))) {
        for (int i = 0; i < 480; i++) {
          out.write(piece);
        }
      }
      assertThat(disk.bytes(Kind.READ)).as("of an 8 MiB table").isLessThan(512 << 10);
    }
    assertThat(disk.bytes(Kind.WRITE)).isBetween(15L << 20, (15L << 20) + (128 << 10));
  }

  @Test
  void tenThousandSimilarNamesAreWrittenInAFewPassesAndAllFound() throws IOException {
    RecordingDisk disk = fat32(300 << 20);
    try (MintFileSystem fs = open(disk)) {
      Path flat = Files.createDirectory(fs.getPath("flat"));
      for (int i = 0; i < 10_000; i++) {
        Files.createFile(flat.resolve("sensor-reading-" + i + ".json"));
      }
    }
    assertThat(disk.count(Kind.FLUSH)).isLessThan(100);
    assertThat(MintImage.on(disk).check()).isEmpty();
    try (MintFileSystem fs = open(disk)) {
      assertThat(Image.names(fs, "flat")).hasSize(10_000).doesNotHaveDuplicates();
    }
  }

  @Test
  void randomReadsInAFragmentedFileDoNotWalkItsChain() throws IOException {
    int pieces = 10_000;
    try (MintFileSystem fs = open(fat32(40 << 20));
        FileChannel file = FileChannel.open(fs.getPath("A"), CREATE, READ, WRITE);
        FileChannel other = FileChannel.open(fs.getPath("B"), CREATE, APPEND)) {
      for (int i = 0; i < pieces; i++) {
        file.write(ByteBuffer.allocate(512).putInt(0, i));
        other.write(ByteBuffer.allocate(512));
      }
      file.truncate((pieces - 1003) * 512L);
      for (int i = pieces - 1003; i < pieces; i++) {
        file.write(ByteBuffer.allocate(512).putInt(0, i));
      }
      long before = fs.cacheStats().hits() + fs.cacheStats().misses();
      for (int piece : new Random(1).ints(1000, 0, pieces).toArray()) {
        ByteBuffer number = ByteBuffer.allocate(4);
        file.read(number, piece * 512L);
        assertThat(number.getInt(0)).isEqualTo(piece);
      }
      assertThat(fs.cacheStats().hits() + fs.cacheStats().misses() - before).isLessThan(3 * 1000);
    }
  }
}

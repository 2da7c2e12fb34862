package dev.mintfs.minix;

import static dev.mintfs.hdi.RecordingDisk.Kind.READ;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which volumes the check before the first change lets in, and what it reads. */
class BeforeWritingTest {
  @ParameterizedTest
  @ValueSource(strings = {"minix2", "minix3"})
  void whatACutLeavesIsHarmless(String variant) throws IOException {
    PowerCutDisk disk = new PowerCutDisk(Images.formatted(variant, 512 << 10));
    try (MintFileSystem fs = Images.on(disk).open()) {
      Path directory = Files.createDirectories(fs.getPath("/a/b"));
      Path file = Files.write(fs.getPath("/file"), new byte[10 << 10]);
      for (int i = 0; i < 40; i++) {
        Files.write(directory.resolve("f" + i), new byte[i % 2]);
      }
      fs.sync();
      Files.write(file, new byte[20 << 10], StandardOpenOption.APPEND);
      Files.move(directory.resolve("f1"), fs.getPath("/moved"));
      fs.sync();
      try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
        channel.truncate(3000);
      }
      Files.move(file, directory.resolve("f3"), StandardCopyOption.ATOMIC_MOVE);
      for (int i = 0; i < 40; i++) {
        Files.deleteIfExists(directory.resolve("f" + i));
      }
      Files.delete(directory);
    }
    Set<String> kinds = new TreeSet<>();
    for (int write = 1; write <= disk.writes(); write++) {
      for (int seed = 0; seed < 4; seed++) {
        MemoryDisk cut = disk.afterCut(write, seed);
        for (Fault fault : Images.on(cut).check()) {
          assertThat(fault.severity()).as("%s", fault).isEqualTo(Fault.Severity.HARMLESS);
          kinds.add(fault.kind());
        }
        assertThat(Images.isWritable(cut)).isTrue();
      }
    }
    assertThat(kinds).contains("lost-inodes", "lost-zones", "orphan", "link-count", "excess-zones");
  }

  @Test
  void whatWritingCouldMakeWorseIsRefusedOnADirtyVolumeToo() throws IOException {
    assertThat(isWritableIfDirty(v -> v.setShort(v.entry("/a"), 0))).isTrue();
    assertThat(isWritableIfDirty(v -> v.setZone("/a", 5, 900))).isFalse();
    assertThat(isWritableIfDirty(v -> v.setZone("/a", 5, v.zone("/b", 0)))).isFalse();
    assertThat(isWritableIfDirty(v -> v.setShort(v.entry("/a"), v.number("/b")))).isFalse();
    assertThat(isWritableIfDirty(v -> v.flipInodeBit(v.number("/b")))).isFalse();
    assertThat(isWritableIfDirty(v -> v.flipZoneBit(v.zone("/b", 0)))).isFalse();
  }

  @Test
  void aFileWithoutANameBlocksWritingWhereNoCutExplainsIt() throws IOException {
    RawVolume raw = new RawVolume(twoFiles("minix2", 1 << 20));
    raw.setShort(raw.entry("/a"), 0);
    assertThat(Images.isWritable(raw.disk())).isFalse();
  }

  @Test
  void aHugeVolumeWithFewFilesIsCheckedToItsEndInFewTransfers() throws IOException {
    MemoryDisk disk = twoFiles("minix3 blockSize=4K", 200L << 30);
    RecordingDisk counted = RecordingDisk.counting(disk);
    assertThat(Images.isWritable(counted)).isTrue();
    assertThat(counted.count(READ)).isLessThan(50);

    // The link counts are compared last.
    setShortOfThirdInode(disk, 4096, RawVolume.LINKS, 0);
    assertThat(Images.isWritable(disk)).isFalse();
  }

  @Test
  void aFaultThatIsSeenEarlyIsReportedHoweverLongTheCheckTakes() throws IOException {
    MemoryDisk disk = twoFiles("minix3", 16 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      for (int i = 0; i < 1500; i++) {
        Files.write(fs.getPath("/f" + i), new byte[8 << 10]);
      }
    }
    setShortOfThirdInode(disk, 1024, 24, 3);
    assertThat(Images.isWritable(disk)).isFalse();
  }

  @Test
  void aLongSearchForTheBitmapWordDoesNotHideAFault() throws IOException {
    MemoryDisk disk = twoFiles("minix2 byteOrder=big inodes=60000", 16 << 20);
    disk.write(4, ByteBuffer.allocate(512));
    assertThat(Images.isWritable(disk)).isFalse();
  }

  private static void setShortOfThirdInode(MemoryDisk v3, int blockSize, int at, int value)
      throws IOException {
    ByteBuffer data = ByteBuffer.allocate(512).order(ByteOrder.LITTLE_ENDIAN);
    v3.read(2, data);
    long sector = (2L + data.getChar(6) + data.getChar(8)) * blockSize / 512;
    v3.read(sector, data.clear());
    v3.write(sector, data.clear().putChar(2 * 64 + at, (char) value));
  }

  private static boolean isWritableIfDirty(Consumer<RawVolume> damage) throws IOException {
    RawVolume raw = new RawVolume(twoFiles("minix2", 1 << 20));
    raw.setShort(RawVolume.STATE, 0);
    damage.accept(raw);
    return Images.isWritable(raw.disk());
  }

  private static MemoryDisk twoFiles(String variant, long bytes) throws IOException {
    MemoryDisk disk = Images.formatted(variant, bytes);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/a"), new byte[2000]);
      Files.write(fs.getPath("/b"), new byte[2000]);
    }
    return disk;
  }
}

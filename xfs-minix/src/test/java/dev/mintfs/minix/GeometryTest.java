package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Corpus;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Volumes whose superblock is wrong. */
class GeometryTest {
  private static final int INODES = 1024;
  private static final int FIRST_ZONE = 1032;
  private static final int MAX_SIZE = 1036;
  private static final int MAGIC = 1040;
  private static final int ZONES = 1044;
  private static final int BIT_STEP = Boolean.getBoolean("mintfs.long") ? 1 : 3;

  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(strings = {"-1", "-2", "-3"})
  void noWrongBitCostsAFileOfMkfs(String version) throws IOException {
    Path image = Files.write(scratch.resolve("image"), new byte[360 << 10]);
    Tool.named("mkfs.minix").run(version, image).orFail();
    flipEachBit(populated(MemoryDisk.of(Files.readAllBytes(image))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mint", "minix3 blockSize=2K zoneSize=4K byteOrder=big"})
  void noWrongBitCostsAFileOfOurs(String variant) throws IOException {
    flipEachBit(populated(Images.formatted(variant, 512 << 10)));
  }

  /** One is smaller than its drive; the other has no padding, and a gap before its data. */
  @ParameterizedTest
  @ValueSource(strings = {"minix1-minix11-root", "minix3-calpoly-zones16k"})
  void noWrongBitCostsAFileOfMinix(String name) throws IOException {
    Path image = Corpus.unpack("images/" + name + ".img", scratch);
    flipEachBit(MemoryDisk.of(Files.readAllBytes(image)));
  }

  @ParameterizedTest
  @CsvSource({
    "1024, 7, 'the number of inodes is 7, not 352'",
    "1024, 9999, 'the number of inodes is 9999, not 352'",
    "1028, 6, 'the inode bitmap''s length is 6, not 1'",
    "1030, 0, 'the zone bitmap''s length is 0, not 1'",
    "1032, 99, 'the first data zone is 99, not 26'",
    "1034, 3, 'the zone shift is 3, not 0'",
    "1040, 0x138F, 'the magic number is 0x138F, not 0x2478'",
    "1040, 0x2468, 'the magic number is 0x2468, not 0x2478'",
    "1040, 0x2479, 'the magic number is 0x2479, not 0x2478'",
    "1044, 45, 'the number of zones is 45, not 1024'",
    "1044, 5000, 'the number of zones is 5000, not 1024'"
  })
  void aWrongFieldBlocksWritingAndIsMended(int at, int value, String problem) throws IOException {
    MemoryDisk sound = sound();
    RawVolume raw = new RawVolume(sound);
    raw.setShort(at, value);
    MemoryDisk disk = raw.disk();

    assertThat(Images.on(disk).check())
        .containsExactly(new Fault("bad-geometry", "superblock", problem, ""));
    assertThat(Images.isWritable(disk)).isFalse();
    assertThat(Images.on(disk).repair()).allMatch(Fault::repaired);
    assertThat(disk.toByteArray()).isEqualTo(sound.toByteArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {1028, 1030, 1033, 1034, 1041})
  void filesAreReadThroughAClearCorrection(int at) throws IOException {
    MemoryDisk sound = sound();
    MemoryDisk disk = flipped(sound, at, 1);
    assertThat(Images.hashes(disk)).isEqualTo(Images.hashes(sound));
    assertThat(disk.toByteArray()).isEqualTo(flipped(sound, at, 1).toByteArray());
  }

  @ParameterizedTest
  @CsvSource({"1024, 7", "1028, 6", "1032, 99", "1034, 3", "1044, 45"})
  void aWrongFieldBesideOtherDamageIsLeftAlone(int at, int value) throws IOException {
    RawVolume raw = new RawVolume(sound());
    raw.setZone("/top", 0, 3);
    raw.setShort(at, value);
    requireLeftAlone(raw.disk());
  }

  @Test
  void noiseWithAMagicNumberIsLeftAlone() throws IOException {
    byte[] header = Arrays.copyOfRange(sound().toByteArray(), INODES, ZONES + 4);
    for (int seed = 0; seed < 20; seed++) {
      byte[] noise = Images.noise(seed, 1 << 20);
      int from = seed % 2 == 0 ? INODES : MAGIC;
      int length = seed % 2 == 0 ? header.length : 2;
      System.arraycopy(header, from - INODES, noise, from, length);
      requireLeftAlone(MemoryDisk.of(noise));
    }
  }

  @Test
  void aWipedMagicNumberStaysWiped() throws IOException {
    RawVolume raw = new RawVolume(sound());
    raw.setShort(MAGIC, 0);
    assertThatIOException()
        .isThrownBy(() -> Images.on(raw.disk()).repair())
        .withMessageContaining("no known file system");
  }

  @Test
  void aFileAboveTheSizeLimitIsNotCut() throws IOException {
    MemoryDisk disk = sound();
    try (MintFileSystem fs = Images.on(disk).open();
        FileChannel file = FileChannel.open(fs.getPath("/top"), StandardOpenOption.WRITE)) {
      file.write(ByteBuffer.allocate(1), Integer.MAX_VALUE - 1);
    }
    RawVolume raw = new RawVolume(disk);
    raw.setSize("/top", 1 << 31);
    raw.bytes.putInt(MAX_SIZE, -1);
    assertThat(Images.on(raw.disk()).check()).isEmpty();

    raw.bytes.putInt(MAX_SIZE, Integer.MAX_VALUE);
    requireLeftAlone(raw.disk());
  }

  @Test
  void damageElsewhereIsNotBlamedOnTheSuperblock() throws IOException {
    RawVolume leaking = new RawVolume(sound());
    for (int zone = 512; zone < 1024; zone++) {
      leaking.flipZoneBit(zone);
    }
    assertThat(Images.on(leaking.disk()).repair())
        .extracting(Fault::kind)
        .containsExactly("lost-zones");

    RawVolume onLargerDrive =
        new RawVolume(MemoryDisk.of(Arrays.copyOf(sound().toByteArray(), 2 << 20)));
    onLargerDrive.setZone("/top", 0, 1030);
    assertThat(Images.on(onLargerDrive.disk()).repair())
        .allMatch(Fault::repaired)
        .extracting(Fault::kind)
        .containsExactly("lost-zones", "bad-zones");

    MemoryDisk cut = MemoryDisk.of(Arrays.copyOf(sound().toByteArray(), 512 << 10));
    assertThat(Images.on(cut).repair()).extracting(Fault::kind).containsExactly("volume-size");
  }

  @Test
  void aVolumeDoesNotGrowIntoTheRestOfItsDrive() throws IOException {
    byte[] image = Arrays.copyOf(sound().toByteArray(), 2 << 20);
    for (int zones : new int[] {1024 + 512, 5000}) {
      RawVolume raw = new RawVolume(MemoryDisk.of(image));
      raw.setShort(ZONES, zones);
      MemoryDisk disk = raw.disk();
      Images.on(disk).repair();
      assertThat(disk.toByteArray()).isEqualTo(image);
    }
  }

  @Test
  void aFirstZoneThatOnlyTheRootBearsOutIsMended() throws IOException {
    RawVolume gapped = new RawVolume(sound());
    gapped.setShort(INODES, 100);
    MemoryDisk disk = flipped(gapped.disk(), FIRST_ZONE, 1);
    assertThat(Images.on(disk).repair())
        .extracting(Fault::problem)
        .containsExactly("the first data zone is 24, not 26");
  }

  private static void flipEachBit(MemoryDisk sound) throws IOException {
    Map<String, String> files = Images.hashes(sound);
    boolean v3 = new RawVolume(sound).bytes.get(1048) != 0;
    for (int bit = 0; bit < 8 * 32; bit += BIT_STEP) {
      int at = 1024 + bit / 8;
      if (v3 && (at == 1038 || at == 1039)) {
        // Flags, of which the unknown ones forbid everything.
        continue;
      }
      MemoryDisk disk = flipped(sound, at, bit % 8);
      if (Images.isWritable(disk)) {
        try (MintFileSystem fs = Images.on(disk).open()) {
          Files.write(fs.getPath("/new"), new byte[5000]);
        }
      }
      assertThat(Images.on(disk).repair()).as("bit %d", bit).allMatch(Fault::repaired);
      assertThat(Images.hashes(disk)).as("bit %d", bit).containsAllEntriesOf(files);
      if (byteAt(disk, at) != byteAt(sound, at)) {
        assertThat(Images.hashes(flipped(disk, at, bit % 8)))
            .as("bit %d, flipped back", bit)
            .containsAllEntriesOf(files);
      }
    }
  }

  private static void requireLeftAlone(MemoryDisk disk) throws IOException {
    byte[] before = disk.toByteArray();
    assertThat(Images.on(disk).allowLoss(true).repair())
        .anyMatch(
            fault ->
                fault.kind().equals("bad-geometry")
                    && fault.severity() == Fault.Severity.BLOCKS_REPAIR);
    assertThatIOException()
        .isThrownBy(
            () -> {
              try (MintFileSystem fs = Images.on(disk).open()) {
                Files.createFile(fs.getPath("/new"));
              }
            });
    assertThat(disk.toByteArray()).isEqualTo(before);
  }

  private static MemoryDisk sound() throws IOException {
    return populated(Images.formatted("minix2", 1 << 20));
  }

  private static MemoryDisk populated(MemoryDisk disk) throws IOException {
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/top"), Images.noise(99, 9000));
      Path directory = Files.createDirectory(fs.getPath("/dir"));
      for (int i = 0; i < 40; i++) {
        Files.write(directory.resolve("file" + i), Images.noise(i, 900));
      }
    }
    return disk;
  }

  private static MemoryDisk flipped(MemoryDisk disk, int at, int bit) throws IOException {
    MemoryDisk copy = disk.snapshot();
    ByteBuffer sector = ByteBuffer.allocate(512);
    copy.read(at / 512, sector);
    copy.write(at / 512, sector.clear().put(at % 512, (byte) (sector.get(at % 512) ^ 1 << bit)));
    return copy;
  }

  private static byte byteAt(MemoryDisk disk, int at) throws IOException {
    ByteBuffer sector = ByteBuffer.allocate(512);
    disk.read(at / 512, sector);
    return sector.get(at % 512);
  }
}

package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static dev.mintfs.hdi.Samples.putAhdi;
import static dev.mintfs.hdi.Samples.putMbr;
import static dev.mintfs.hdi.Samples.swapped;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.SwappedDisk;
import dev.mintfs.hdi.table.ByteSwapGuess;
import dev.mintfs.hdi.table.SectorSizeGuess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Mutated tables and containers may fail only with an {@link IOException} that says why. */
@Timeout(value = 20, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("fuzz")
class FuzzTest {
  private static final boolean LONG = Boolean.getBoolean("mintfs.long");
  private static final int TABLE_CASES = LONG ? 320_000 : 8000;
  private static final int CONTAINER_CASES = LONG ? 80_000 : 2000;
  private static final int SECTORS = 200;
  private static final long[] EXTREMES = {
    0,
    1,
    2,
    5,
    0x81,
    0xEE,
    0x80,
    SECTORS - 1,
    SECTORS,
    0x7FFF,
    0xFFFF,
    Integer.MAX_VALUE,
    Integer.MIN_VALUE,
    -1,
    Long.MAX_VALUE,
    Long.MIN_VALUE
  };

  @TempDir Path directory;

  @Test
  void mutatedTablesAreReadOrReported() throws IOException {
    List<byte[]> seeds = tableSeeds();
    List<MemoryDisk> disks = seeds.stream().map(MemoryDisk::of).toList();
    List<int[]> used = seeds.stream().map(FuzzTest::usedPositions).toList();
    Random random = new Random(1);
    int damaged = 0;
    for (int number = 0; number < TABLE_CASES; number++) {
      int seed = number % seeds.size();
      MemoryDisk disk = disks.get(seed).snapshot();
      for (int left = 1 + random.nextInt(5); left > 0; left--) {
        int at = used.get(seed)[random.nextInt(used.get(seed).length)];
        byte[] sector = contents(disk, at / 512, 1);
        mutate(sector, at % 512, random);
        disk.write(at / 512, ByteBuffer.wrap(sector));
      }
      if (random.nextBoolean()) {
        mendGptChecksums(disk);
      }
      boolean cut = random.nextInt(20) == 0;
      try {
        damaged +=
            examine(cut ? MemoryDisk.of(contents(disk, 0, random.nextInt(SECTORS))) : disk) ? 1 : 0;
      } catch (RuntimeException e) {
        throw new AssertionError("case " + number, e);
      }
    }
    assertThat(damaged).isBetween(TABLE_CASES / 10, TABLE_CASES * 9 / 10);
  }

  @Test
  void mutatedContainersOpenOrSayWhyNot() throws IOException {
    List<byte[]> seeds = containerSeeds();
    Path file = directory.resolve("case");
    Random random = new Random(2);
    int refused = 0;
    for (int number = 0; number < CONTAINER_CASES; number++) {
      byte[] bytes = seeds.get(number % seeds.size()).clone();
      for (int left = 1 + random.nextInt(3); left > 0; left--) {
        mutate(bytes, random.nextInt(random.nextBoolean() ? 40 : bytes.length), random);
      }
      Files.deleteIfExists(file);
      Files.write(
          file,
          random.nextInt(10) > 0 ? bytes : Arrays.copyOf(bytes, random.nextInt(bytes.length)));
      try (Disk disk = ImageFile.at(file).unpackLimit(1 << 20).open()) {
        contents(disk);
        examine(disk);
      } catch (IOException e) {
        assertThat(e.getMessage()).as("case %d", number).isNotBlank().doesNotContain("\n", "null");
        refused++;
      } catch (RuntimeException e) {
        throw new AssertionError("case " + number, e);
      }
    }
    assertThat(refused).isBetween(CONTAINER_CASES / 10, CONTAINER_CASES * 9 / 10);
  }

  /** Does all that opening does, and returns whether the table is damaged. */
  private static boolean examine(Disk plain) throws IOException {
    Disk disk = ByteSwapGuess.isSwapped(plain) ? new SwappedDisk(plain) : plain;
    assertThat(Sectors.isSize(SectorSizeGuess.of(disk, 512))).isTrue();
    PartitionTable table = PartitionTable.read(disk);
    for (Partition partition : table.partitions()) {
      assertThat(
              partition.start() >= 0 && partition.start() + partition.sectors() > partition.start())
          .isTrue();
    }
    if (table.partitions().isEmpty()) {
      ForeignFormats.identify(disk);
    } else {
      ForeignFormats.identify(disk, table.partitions().get(0));
    }
    return table.damage().isPresent();
  }

  private static void mutate(byte[] bytes, int near, Random random) {
    int width = 1 << random.nextInt(4);
    int at = Math.max(0, near - random.nextInt(width));
    long value =
        random.nextBoolean() ? EXTREMES[random.nextInt(EXTREMES.length)] : random.nextInt(256);
    boolean bigEndian = random.nextBoolean();
    for (int i = 0; i < width && at + i < bytes.length; i++) {
      bytes[at + i] = (byte) (value >> (8 * (bigEndian ? width - 1 - i : i)));
    }
  }

  /** Lets a mutation get past the checksums to the code behind them. */
  private static void mendGptChecksums(MemoryDisk disk) throws IOException {
    ByteBuffer header = Sectors.read(disk, 1, 1);
    if (Sectors.holds(header, 0, "EFI PART")) {
      long length = (long) header.getInt(80) * header.getInt(84);
      if (length >= 0 && length <= 32 * 512) {
        header.putInt(88, crc(Sectors.read(disk, 2, 32).limit((int) length)));
      }
      header.putInt(16, 0).putInt(16, crc(header.slice(0, 92)));
      disk.write(1, header);
    }
  }

  private static int crc(ByteBuffer bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  private static int[] usedPositions(byte[] image) {
    return IntStream.range(0, image.length).filter(at -> image[at] != 0).toArray();
  }

  private static List<byte[]> tableSeeds() throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    for (Scheme scheme : List.of(Scheme.AHDI, Scheme.MBR, Scheme.GPT)) {
      PartitionPlan plan = PartitionPlan.of(scheme).seed(1);
      IntStream.range(0, 7).forEach(unused -> plan.add(4096, "minix"));
      MemoryDisk disk = new MemoryDisk(SECTORS * 512);
      plan.writeTo(disk);
      seeds.add(disk.toByteArray());
    }
    seeds.add(swapped(seeds.get(0)));
    byte[] hybrid = new byte[SECTORS * 512];
    putMbr(hybrid, 0, 0, 0x81, 10, 100);
    putMbr(hybrid, 10, 0, 0x81, 11, 40);
    putMbr(hybrid, 10, 1, 0x81, 60, 40);
    putAhdi(hybrid, 0, 2, "GEM", 120, 10);
    putAhdi(hybrid, 0, 4, "BGM", 140, 10);
    // A Minix V3 superblock: both bitmap sizes, the zone shift, the magic and the block size.
    ByteBuffer.wrap(hybrid)
        .putInt(1030, 0x10001)
        .putChar(1036, '\1')
        .putInt(1048, 0x4D5A0000)
        .putChar(1052, (char) 1024);
    seeds.add(hybrid);
    return seeds;
  }

  private List<byte[]> containerSeeds() throws IOException {
    byte[] raw = Arrays.copyOf(noise(100, 1), 18 * 512);
    putAhdi(raw, 0, 0, "GEM", 2, 10);
    Path file = directory.resolve("seed.msa");
    ImageFile.at(file).createFrom(MemoryDisk.of(raw));
    byte[] msa = Files.readAllBytes(file);
    ByteArrayOutputStream gzip = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(gzip)) {
      out.write(raw);
    }
    ByteArrayOutputStream xz = new ByteArrayOutputStream();
    try (XZOutputStream out = new XZOutputStream(xz, new LZMA2Options(0))) {
      out.write(raw);
      out.endBlock();
      out.write(raw);
    }
    ByteArrayOutputStream zip = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(zip)) {
      for (String name : List.of("a.msa", "read.me")) {
        ZipEntry entry = new ZipEntry(name);
        entry.setLastModifiedTime(FileTime.fromMillis(1L << 40));
        out.putNextEntry(entry);
        out.write(msa);
      }
    }
    ByteArrayOutputStream bzip2 = new ByteArrayOutputStream();
    try (OutputStream out = new BZip2CompressorOutputStream(bzip2, 1)) {
      out.write(raw);
    }
    return List.of(
        msa,
        gzip.toByteArray(),
        xz.toByteArray(),
        zip.toByteArray(),
        bzip2.toByteArray(),
        Zstd.compress(raw));
  }
}

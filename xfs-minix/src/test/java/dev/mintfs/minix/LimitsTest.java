package dev.mintfs.minix;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
  @ParameterizedTest
  @ValueSource(strings = {"minix1", "mint"})
  void severalBitmapBlocksGiveTheSameCapacityWhenFilledAgain(String variant) throws IOException {
    MemoryDisk disk = Images.formatted(variant, 18 << 20);
    long first;
    try (MintFileSystem fs = Images.on(disk).open()) {
      first = fill(fs);
      assertThat(first).isGreaterThan(17 << 20);
      for (String path : Images.hashes(fs.getPath("/")).keySet()) {
        Files.delete(fs.getPath(path));
      }
      assertThat(fill(fs)).isEqualTo(first);
    }
    FsckMinix.requireContent(variant, disk.toByteArray());
  }

  @Test
  void everyInodeOfSeveralBitmapBlocksCanBeUsedTwice() throws IOException {
    MemoryDisk disk = Images.formatted("minix2 inodes=8300", 2 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      for (int round = 0; round < 2; round++) {
        for (int i = 1; i < 8300; i++) {
          Files.deleteIfExists(fs.getPath("/f" + i));
          Files.createFile(fs.getPath("/f" + i));
        }
        assertThatIOException()
            .isThrownBy(() -> Files.createFile(fs.getPath("/more")))
            .withMessageContaining("all 8300 inodes are in use");
      }
    }
    FsckMinix.requireContent("minix2", disk.toByteArray());
  }

  /** The limits, in KiB, are those of the direct zones and of each level of indirection. */
  @ParameterizedTest
  @CsvSource({
    "minix1, 7",
    "minix1, 519",
    "minix1, 1031",
    "minix2, 7",
    "minix2, 263",
    "minix2, 65799",
    "mint, 65799",
    "mint, 66055",
    "minix3, 131335",
    "minix3 zoneSize=2K, 526",
    "minix3 blockSize=4K, 4124"
  })
  void filesAreWrittenCutAndReadOnBothSidesOfALimit(String variant, long kib) throws IOException {
    MemoryDisk disk = Images.formatted(variant, 1 << 20);
    byte[] data = Images.noise(kib, 10_000);
    long start = (kib << 10) - 5000;
    long free;
    try (MintFileSystem fs = Images.on(disk).open();
        FileChannel file = FileChannel.open(fs.getPath("/f"), CREATE, WRITE)) {
      free = fs.space().freeBlocks();
      file.write(ByteBuffer.wrap(data), start);
    }
    for (int length : new int[] {10_000, 5001, 5000, 4999}) {
      try (MintFileSystem fs = Images.on(disk).open();
          FileChannel file = FileChannel.open(fs.getPath("/f"), READ, WRITE)) {
        file.truncate(start + length);
        fs.setSize(file, start + 10_000);
        ByteBuffer read = ByteBuffer.allocate(10_000);
        file.read(read, start);
        assertThat(read.array()).isEqualTo(Arrays.copyOf(Arrays.copyOf(data, length), 10_000));
        file.truncate(start + length);
      }
      assertThat(Images.on(disk).check()).isEmpty();
      if (FsckMinix.reads(variant)) {
        FsckMinix.requireContent(variant, disk.toByteArray());
      }
    }
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.delete(fs.getPath("/f"));
      assertThat(fs.space().freeBlocks()).isEqualTo(free);
    }
  }

  @ParameterizedTest
  @CsvSource({"minix1, 268966912", "minix3, 2147483647"})
  void aFileEndsAtTheSizeLimit(String variant, long limit) throws IOException {
    MemoryDisk disk = Images.formatted(variant, 1 << 20);
    try (MintFileSystem fs = Images.on(disk).open();
        FileChannel file = FileChannel.open(fs.getPath("/f"), CREATE, WRITE)) {
      file.write(ByteBuffer.allocate(1), limit - 1);
      assertThatIOException()
          .isThrownBy(() -> file.write(ByteBuffer.allocate(1), limit))
          .withMessageContaining("too large");
      assertThat(file.size()).isEqualTo(limit);
    }
    FsckMinix.requireContent(variant, disk.toByteArray());
  }

  @Test
  void v1UsesZonesAbove32767() throws IOException {
    MemoryDisk disk = Images.formatted("minix1", 64 << 20);
    byte[] tail = Images.noise(1, 600_000);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/low"), new byte[33 << 20]);
      Files.write(fs.getPath("/high"), tail);
    }
    try (MintFileSystem fs = Images.on(disk).open();
        FileChannel high = FileChannel.open(fs.getPath("/high"), WRITE)) {
      high.truncate(550_000);
      assertThat(Files.readAllBytes(fs.getPath("/high"))).isEqualTo(Arrays.copyOf(tail, 550_000));
    }
    FsckMinix.requireContent("minix1", disk.toByteArray());
  }

  @Test
  void roomIsCountedWithIndirectZones(@TempDir Path host) throws IOException {
    MemoryDisk disk = Images.formatted("minix2 inodes=16", 1 << 20);
    // Of 1018 free zones, five are tables: the single, the double, and three below that.
    Path fits = Files.write(host.resolve("fits"), new byte[1013 << 10]);
    Path tooLarge = Files.write(host.resolve("large"), new byte[(1013 << 10) + 1]);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Path target = fs.getPath("/f");
      assertThat(fs.space().freeBlocks()).isEqualTo(1018);
      new TreeCopy().putAs(fits, target);
      assertThat(fs.space().freeBlocks()).isZero();

      assertThatIOException()
          .isThrownBy(() -> new TreeCopy().putAs(tooLarge, target))
          .withMessageContaining("no space");
      assertThat(Files.size(target)).isEqualTo(1013 << 10);
      new TreeCopy().putAs(fits, target);
    }
    FsckMinix.requireContent("minix2", disk.toByteArray());
  }

  @Test
  void aVolumeThatClaimsMoreThanItsDriveStaysWithinIt() throws IOException {
    byte[] whole = Images.formatted("minix2", 1 << 20).toByteArray();
    MemoryDisk cut = MemoryDisk.of(Arrays.copyOf(whole, 200 << 10));
    try (MintFileSystem fs = Images.on(cut).open()) {
      assertThat(fill(fs)).isBetween(160L << 10, 200L << 10);
    }
    FsckMinix.requireContent("minix2", Arrays.copyOf(cut.toByteArray(), 1 << 20));
  }

  @Test
  void theMapOfSpaceAgreesWithTheCountsBeforeASync() throws IOException {
    try (MintFileSystem fs = Images.on(Images.formatted("mint", 10 << 20)).open()) {
      Files.write(fs.getPath("/gone"), new byte[5 << 10]);
      Files.write(fs.getPath("/stays"), new byte[3 << 10]);
      Files.delete(fs.getPath("/gone"));
      List<Space.Use> uses = new ArrayList<>();
      Map<Space.Use, Long> sums = new EnumMap<>(Space.Use.class);
      fs.mapSpace(
          (use, bytes) -> {
            uses.add(use);
            sums.merge(use, bytes, Long::sum);
          });
      assertThat(uses).startsWith(Space.Use.SYSTEM, Space.Use.USED, Space.Use.FREE, Space.Use.USED);
      assertThat(sums.get(Space.Use.USED)).isEqualTo(4 << 10);
      assertThat(sums.get(Space.Use.FREE)).isEqualTo(fs.space().freeBytes());
      assertThat(sums.values().stream().mapToLong(Long::longValue).sum()).isEqualTo(10 << 20);
    }
  }

  @Test
  void v1StopsAt250Links() throws IOException {
    MemoryDisk disk = Images.formatted("minix1", 1 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Path file = Files.createFile(fs.getPath("/file"));
      for (int i = 2; i < 250; i++) {
        Files.createDirectory(fs.getPath("/d" + i));
        Files.createLink(fs.getPath("/l" + i), file);
      }
      Files.createLink(fs.getPath("/last"), file);
      assertThatIOException()
          .isThrownBy(() -> Files.createDirectory(fs.getPath("/more")))
          .withMessageContaining("at most 248 directories");
      assertThatIOException()
          .isThrownBy(() -> Files.createLink(fs.getPath("/more"), file))
          .withMessageContaining("at most 250 names");
      Files.move(file, fs.getPath("/d2/file"));
    }
    FsckMinix.requireContent("minix1", disk.toByteArray());
  }

  @Test
  void timesAreClampedAndOwnersThatDoNotFitBecomeNobody() throws IOException {
    try (MintFileSystem fs = Images.on(Images.formatted("minix1", 1 << 20)).open()) {
      Path file = Files.createFile(fs.getPath("/f"));
      Files.setLastModifiedTime(file, FileTime.from(Instant.parse("2108-01-01T00:00:00Z")));
      assertThat(Files.getLastModifiedTime(file)).hasToString("2106-02-07T06:28:15Z");
      Files.setLastModifiedTime(file, FileTime.from(Instant.parse("1960-01-01T00:00:00Z")));
      assertThat(Files.getLastModifiedTime(file)).hasToString("1970-01-01T00:00:00Z");

      fs.setAttributes(file, stat -> stat.uid(65536).gid(256));
      assertThat(Files.readAttributes(file, "unix:uid,gid"))
          .isEqualTo(Map.of("uid", 65534, "gid", 254));
    }
  }

  /** Writes files until no zone is left, and returns their bytes. */
  private static long fill(MintFileSystem fs) throws IOException {
    long total = 0;
    for (int i = 0; fs.space().freeBlocks() > 0; i++) {
      long free = fs.space().freeBlocks();
      int size = (int) (free > 4000 ? 3000 : free > 20 ? free - 20 + 1 : Math.min(7, free)) << 10;
      Path file = Files.createFile(fs.getPath("/f" + i));
      total += Files.size(Files.write(file, new byte[size]));
    }
    return total;
  }
}

package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a format may erase without force, and how far a volume at an offset reaches. */
class OverwriteTest {
  private static final long MIB = 1 << 20;

  @TempDir Path temp;

  private Path sparse(long size) throws IOException {
    Path file = temp.resolve("disk.img");
    ImageFile.at(file).create(size).close();
    return file;
  }

  @ParameterizedTest
  @CsvSource({
    "fat, FAT12, 33554432, 1048576",
    "minix3, Minix V3, 33554432, 7372288",
    "fat, FAT12, 1099511627776, 700000000512",
    "minix3, Minix V3, 1099511627776, 5000000000"
  })
  void aVolumeIsFoundAndNamedWhereverItLiesInASparseFile(
      String type, String name, long size, long offset) throws IOException {
    Tool.named("perl");
    Path file = sparse(size);
    assertThat(MintImage.at(file).describeContents()).isEmpty();
    MintImage.at(file).offset(offset).size(MIB).type(type).format();
    assertThatThrownBy(MintImage.at(file).type("fat")::format)
        .hasMessageContainingAll(name, "at offset " + offset, "use force");
    assertThat(codeOf(MintImage.at(file).offset(512).type("fat")::create))
        .isEqualTo(ErrorCode.EEXIST);
    assertThat(MintImage.at(file).offset(offset).check()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"8192, 255", "8192, 4097", "8192, 777", "1048576, 512001", "1048576, 1048570"})
  void whereHolesDoNotShowTheSearchIsBoundedAndTriesTheUsualStarts(long sizeMib, long startMib)
      throws IOException {
    AtomicLong read = new AtomicLong();
    Disk disk =
        new ForwardingDisk(new MemoryDisk(sizeMib * MIB)) {
          @Override
          public void read(long sector, ByteBuffer buffer) throws IOException {
            read.addAndGet(buffer.remaining());
            super.read(sector, buffer);
          }
        };
    assertThat(MintImage.on(disk).describeContents()).isEmpty();
    assertThat(read.get()).isLessThanOrEqualTo(530 * MIB);
    MintImage.on(disk).offset(startMib * MIB).size(MIB).type("minix3").force(true).format();
    assertThat(MintImage.on(disk).describeContents().orElseThrow())
        .contains("Minix V3", "at offset " + startMib * MIB);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 3 * MIB})
  void theFreeSpaceOfAVolumeIsNotBlankButWhatFollowsItIs(long start) throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB);
    MintImage.on(disk).offset(start).size(8 * MIB).type("fat").label("OLD").format();
    MintImage next = MintImage.on(disk).size(MIB).type("minix3");
    assertThatThrownBy(next.offset(start + 4 * MIB)::format)
        .hasMessageContainingAll("a part of", "'OLD'", "use force");
    next.offset(start + 8 * MIB).format();
    assertThat(next.check()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"AHDI", "MBR", "GPT"})
  void aVolumeAtAnOffsetEndsWithItsPartition(Scheme scheme) throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB);
    PartitionPlan plan = PartitionPlan.of(scheme);
    for (int i = 0; i < 5; i++) {
      plan.add(2 * MIB, "minix");
    }
    for (Partition partition : plan.addRest("minix").writeTo(disk).partitions()) {
      MintImage image = MintImage.on(disk).offset(partition.start() * 512).type("minix3");
      image.force(true).format();
      assertThat(MintImage.on(disk).partition(partition.number()).check()).isEmpty();
      assertThat(codeOf(image.size(partition.sectors() * 512 + 1024)::create))
          .isEqualTo(ErrorCode.EINVAL);
    }
    assertThat(PartitionTable.read(disk).damage()).isEmpty();
  }

  @Test
  void aVolumeInAGapEndsBeforeTheNextPartitionOrRecord() throws IOException {
    Path file = sparse(16 * MIB);
    String script = "4096,2048,1\n12288,8192,5\n14336,2048,1\n";
    Tool.named("sfdisk").runWithInput(script, "--no-tell-kernel", file).orFail();
    for (long offset : List.of(MIB, 5 * MIB)) {
      try (MintFileSystem fs = MintImage.at(file).offset(offset).type("fat").create()) {
        assertThat(fs.space().totalBytes()).isBetween(MIB - 65536, MIB);
      }
    }
    assertThatThrownBy(MintImage.at(file).offset(6 * MIB).type("fat").force(true)::format)
        .hasMessageContaining("lies in the partition table");
  }

  @Test
  void aRefusalNamesTheVolumeAndItsNumberInLinux() throws IOException {
    Path file = sparse(16 * MIB);
    Tool.named("sfdisk").runWithInput("x3: start=2048\n", "--no-tell-kernel", file).orFail();
    MintImage image = MintImage.at(file).partition(1).type("fat").label("PHOTOS");
    try (MintFileSystem fs = image.create()) {
      Files.write(fs.getPath("a"), new byte[1 << 20]);
    }
    assertThatThrownBy(image::format)
        .hasMessageContainingAll(
            "partition 1 (number 3 in Linux)", "FAT16 'PHOTOS' with 1 MiB in use");
    assertThatThrownBy(image.partition(0)::format)
        .hasMessageContainingAll("erase them all", "'PHOTOS'", "number 3 in Linux");
  }

  @Test
  void aBlankPartitionInsideAnothersVolumeNeedsForce() throws IOException {
    Path file = sparse(16 * MIB);
    Tool.named("sfdisk").runWithInput("2048,8192\n12288,4096\n", "--no-tell-kernel", file).orFail();
    MintImage.at(file).partition(1).type("fat").format();
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      channel.write(ByteBuffer.wrap(new byte[] {0, 0x18}), 0x1CE + 8); // now at sector 6144
    }
    assertThatThrownBy(MintImage.at(file).partition(2).type("fat")::format)
        .hasMessageContainingAll("a part of", "in partition 1");
  }
}

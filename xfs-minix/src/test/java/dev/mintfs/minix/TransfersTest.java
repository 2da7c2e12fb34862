package dev.mintfs.minix;

import static dev.mintfs.hdi.RecordingDisk.Kind.FLUSH;
import static dev.mintfs.hdi.RecordingDisk.Kind.READ;
import static dev.mintfs.hdi.RecordingDisk.Kind.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;

/** What reaches the device. */
class TransfersTest {
  @Test
  void fifteenMegabytesInPiecesCostAboutThatOnALargeVolume() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(Images.formatted("minix3", 32L << 30));
    try (MintFileSystem fs = Images.on(disk).open();
        OutputStream out = Files.newOutputStream(fs.getPath("/f"))) {
      for (int i = 0; i < 480; i++) {
        out.write(new byte[32 << 10]);
      }
    }
    assertThat(disk.bytes(WRITE)).isBetween(15L << 20, (15L << 20) + (200 << 10));
    assertThat(disk.bytes(READ)).isLessThan(200 << 10);
  }

  @Test
  void aLargeFileSkipsSmallGapsAndMovesInOneTransfer() throws IOException {
    RecordingDisk disk = new RecordingDisk(Images.formatted("minix3", 4 << 20));
    try (MintFileSystem fs = Images.on(disk).open()) {
      for (int i = 0; i < 40; i++) {
        Files.write(fs.getPath("/small" + i), new byte[2000]);
      }
      for (int i = 0; i < 40; i += 2) {
        Files.delete(fs.getPath("/small" + i));
      }
      fs.sync();
      try (FileChannel file =
          FileChannel.open(
              fs.getPath("/large"),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE)) {
        file.write(ByteBuffer.allocate(1 << 20));
        file.read(ByteBuffer.allocate(1 << 20), 0);
      }
    }
    assertThat(disk.transfers())
        .filteredOn(transfer -> transfer.count() == 2048)
        .extracting(RecordingDisk.Transfer::kind)
        .containsExactly(WRITE, READ);
  }

  @Test
  void manyNewFilesShareOneRoundOfWritesAndLookupsDoNotGrow() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(Images.formatted("minix3", 16 << 20));
    try (MintFileSystem fs = Images.on(disk).open()) {
      long[] accesses = new long[3];
      for (int round = 0; round < 3; round++) {
        long before = fs.cacheStats().hits();
        for (int i = 0; i < 1000; i++) {
          Files.write(fs.getPath("/sensor-reading-" + round + "-" + i), new byte[300]);
        }
        accesses[round] = fs.cacheStats().hits() - before;
      }
      assertThat(accesses[2]).isLessThan(accesses[0] * 3 / 2);
    }
    assertThat(disk.count(FLUSH)).isLessThan(12);
    assertThat(disk.bytes(WRITE)).isLessThan(3000 * (1024 + 200));
  }

  @Test
  void theCleanFlagIsOffWhileChangesAreMadeAndComesBackOnlyIfItWasOn() throws IOException {
    MemoryDisk disk = Images.formatted("minix2", 1 << 20);
    MemoryDisk crashed;
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.createFile(fs.getPath("/f"));
      crashed = disk.snapshot();
    }
    assertThat(state(crashed)).isZero();
    assertThat(state(disk)).isOne();

    try (MintFileSystem fs = Images.on(crashed).open()) {
      Files.createFile(fs.getPath("/g"));
    }
    assertThat(state(crashed)).isZero();
  }

  private static int state(MemoryDisk disk) {
    return new RawVolume(disk).bytes.getChar(RawVolume.STATE);
  }
}

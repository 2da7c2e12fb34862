package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadAheadTest extends CacheFixture {
  @BeforeEach
  void readAheadInTheCallersThread() throws IOException {
    open(builder -> builder.readAhead(true).readAheadExecutor(Runnable::run));
  }

  @Test
  void aHintIsReadInOrderWithNeighboursMerged() throws IOException {
    bio.read(di, 12, 512);
    bio.preRead(di, new long[] {30, 11, 10, 12, 13, 10, -1, 1 << 20}, 512);
    assertThat(firstByteOf(11)).isEqualTo(11);
    assertThat(device.takeLog()).containsExactly("R12+1", "R10+2", "R13+1", "R30+1");
    assertThat(bio.stats().prefetchesUsed()).isOne();
  }

  @Test
  void aHintIsReadInTheBackgroundAndHoldsUpNoOtherBlock() throws Exception {
    open(builder -> builder);
    Gate gate = new Gate();
    device.onRead = gate;
    bio.preRead(di, new long[] {10, 20}, 512);
    gate.awaitTransfer();
    device.onRead = RamDevice.PASS;
    assertThat(firstByteOf(20)).isEqualTo(20);
    gate.open();
    assertThat(firstByteOf(10)).isEqualTo(10);
    bio.close();
    assertThat(device.takeLog()).containsExactly("R20+1", "R10+1");
  }

  @Test
  void theStartOfALongHintDoesNotWaitForTheRest() throws Exception {
    open(builder -> builder);
    Gate gate = new Gate();
    device.onRead =
        (sector, buffer) -> (sector == 0 ? RamDevice.PASS : gate).before(sector, buffer);
    bio.preRead(di, LongStream.range(0, 256).toArray(), 512);
    gate.awaitTransfer();
    assertThat(firstByteOf(1)).isEqualTo(1);
    gate.open();
    bio.close();
    assertThat(device.takeLog()).startsWith("R0+32", "R32+128");
  }

  @Test
  void aReaderWhoOvertakesItTakesAFewBlocksAlong() throws IOException {
    hintThatIsNeverServed();
    assertThat(firstByteOf(10)).isEqualTo(10);
    assertThat(firstByteOf(42)).isEqualTo(42);
    ByteBuffer two = filled(1024, 0);
    bio.lRead(di, 43, 2, 512, two);
    assertThat(two.get(512)).isEqualTo((byte) 44);
    assertThat(firstByteOf(45)).isEqualTo(45);
    assertThat(device.takeLog()).containsExactly("R10+33", "R43+34");
    assertThat(bio.stats().misses()).isEqualTo(3);
  }

  @Test
  void aBadBlockThatWasTakenAlongFailsOnlyItsOwnReader() throws IOException {
    hintThatIsNeverServed();
    device.onRead =
        (sector, buffer) -> {
          if (sector <= 20 && 20 < sector + buffer.remaining() / 512) {
            throw new IOException("bad sector");
          }
        };
    assertThat(firstByteOf(10)).isEqualTo(10);
    assertFails(ErrorCode.EREAD, () -> firstByteOf(20));
    assertThat(firstByteOf(21)).isEqualTo(21);
  }

  @Test
  void anErrorAheadIsLeftForTheReader() throws IOException {
    device.onRead = RamDevice.FAIL;
    bio.preRead(di, new long[] {10, 11}, 512);
    device.onRead = RamDevice.PASS;
    assertThat(firstByteOf(11)).isEqualTo(11);
  }

  @Test
  void theWindowGrowsOnASequentialRun() throws IOException {
    for (int sector = 0; sector < 1000; sector++) {
      assertThat(firstByteOf(sector)).isEqualTo((byte) sector);
    }
    assertThat(device.takeLog())
        .startsWith("R0+1", "R1+1", "R2+1", "R3+4", "R7+6", "R13+12")
        .hasSizeLessThan(30);
    assertThat(bio.stats().misses()).isEqualTo(3);
  }

  @Test
  void shortRunsOfBlocksAreReadAheadToo() throws IOException {
    for (int sector = 0; sector < 1000; sector += 4) {
      bio.lRead(di, sector, 4, 512, filled(2048, 0));
    }
    assertThat(bio.stats().misses()).isLessThan(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 16, -1, -7})
  void stridesAreFollowed(int stride) throws IOException {
    for (int i = 0; i < 100; i++) {
      bio.read(di, 2000 + (long) i * stride, 512);
    }
    assertThat(bio.stats().misses()).isEqualTo(3);
  }

  @Test
  void aShortStrideIsReadThroughItsGaps() throws IOException {
    modify(501, 7);
    for (int sector = 100; sector < 900; sector += 2) {
      assertThat(firstByteOf(sector)).isEqualTo((byte) sector);
    }
    assertThat(firstByteOf(501)).isEqualTo(7);
    assertThat(device.takeLog()).hasSizeLessThan(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 12})
  void filesAreARunAlthoughTheirTablesAreReadFirst(int table) throws IOException {
    for (int file = 0; file < 1300; file += 13) {
      bio.read(di, file + table, 512);
      bio.lRead(di, file, table, 512, filled(table * 512, 0));
      bio.lRead(di, file + table + 1, 12 - table, 512, filled(12 * 512, 0));
    }
    assertThat(bio.stats().misses()).isLessThanOrEqualTo(2 * 13);
    assertThat(device.takeLog()).hasSizeLessThan(30);
  }

  @Test
  void interleavedRunsAreToldApart() throws IOException {
    for (int i = 0; i < 300; i++) {
      bio.read(di, i % 3 * 1000 + i / 3, 512);
    }
    assertThat(bio.stats().misses()).isEqualTo(9);
  }

  @Test
  void randomReadsHardlyTriggerIt() throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      bio.read(di, random.nextInt(4096), 512);
    }
    assertThat(bio.stats().prefetched()).isLessThan(100);
  }

  @ParameterizedTest
  @EnumSource(Policy.class)
  void unusedBlocksDoNotPushOutTheWorkingSet(Policy policy) throws IOException {
    open(builder -> builder.budget(64 << 10).policy(policy).readAheadExecutor(Runnable::run));
    for (int sector = 0; sector < 100; sector++) {
      bio.read(di, sector, 512);
    }
    for (long sector = 1000; sector < 4000; sector += 10) {
      bio.preRead(di, LongStream.range(sector, sector + 10).toArray(), 512);
    }
    for (int sector = 0; sector < 100; sector++) {
      bio.read(di, sector, 512);
    }
    assertThat(bio.stats().prefetched()).isEqualTo(3000);
    assertThat(bio.stats().misses()).isEqualTo(100);
  }

  private void hintThatIsNeverServed() throws IOException {
    open(builder -> builder.readAheadExecutor(task -> {}));
    bio.preRead(di, LongStream.range(10, 200).toArray(), 512);
  }
}

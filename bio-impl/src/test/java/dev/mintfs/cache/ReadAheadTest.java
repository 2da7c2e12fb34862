package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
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
}

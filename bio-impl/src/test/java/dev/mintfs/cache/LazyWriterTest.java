package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.mintfs.bio.ErrorCode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LazyWriterTest extends CacheFixture {
  private final AtomicLong seconds = new AtomicLong();
  private final InstantSource clock = () -> Instant.ofEpochSecond(seconds.get());

  private void nextSecond() {
    seconds.incrementAndGet();
    bio.runLazyWriter();
  }

  @Test
  void eachRoundTakesTheOldestQuarter() throws IOException {
    open(builder -> builder.clock(clock));
    for (int sector = 160; sector > 0; sector -= 10) {
      modify(sector, 99);
    }
    modify(160, 98);
    device.takeLog();
    nextSecond();
    assertThat(device.takeLog()).containsExactly("W130+1", "W140+1", "W150+1", "W160+1");
    nextSecond();
    assertThat(device.takeLog()).containsExactly("W100+1", "W110+1", "W120+1");
  }

  @Test
  void nothingOutlivesTheMaximumAge() throws IOException {
    open(builder -> builder.clock(clock).maxDirtyAge(Duration.ofSeconds(3)));
    for (int sector = 0; sector < 64; sector++) {
      modify(sector, 99);
    }
    nextSecond();
    nextSecond();
    assertThat(bio.stats().dirtyUnits()).isEqualTo(36);
    modify(100, 99);
    nextSecond();
    assertThat(bio.stats().dirtyUnits()).isOne();
    assertThat(bio.lookup(di, 100, 512).isDirty()).isTrue();
  }

  @Test
  void aRoundHonoursRanks() throws IOException {
    modify(10, 99, 1);
    modify(20, 99, 0);
    modify(10, 98, 1);
    device.takeLog();
    nextSecond();
    assertThat(device.takeLog()).containsExactly("W20+1", "F", "W10+1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void callersAreHeldToTheDirtyLimit(boolean background) throws IOException {
    open(builder -> builder.dirtyLimit(20 * 512).backgroundWriteBack(background));
    for (int sector = 0; sector < 500; sector++) {
      modify(sector, 99);
      assertThat(bio.stats().dirtyUnits()).isLessThanOrEqualTo(21);
    }
    bio.close();
  }

  @Test
  void aFailedRoundIsReportedByTheNextSync() throws IOException {
    modify(10, 99);
    device.onWrite = RamDevice.FAIL;
    nextSecond();
    device.onWrite = RamDevice.PASS;
    nextSecond();
    assertThat(device.firstByteOf(10)).isEqualTo(99);
    assertFails(ErrorCode.EWRITE, () -> bio.syncDrv(di));
    bio.syncDrv(di);
  }

  @Test
  void theThreadWritesWithoutBeingAsked() throws Exception {
    open(builder -> builder.backgroundWriteBack(true));
    CountDownLatch written = new CountDownLatch(1);
    device.onWrite = (sector, buffer) -> written.countDown();
    modify(10, 99);
    assertThat(written.await(30, TimeUnit.SECONDS)).isTrue();
    bio.close();
  }

  @Test
  void evictionStartsADirtyUnitsWriteAndMovesOn() throws Exception {
    open(builder -> builder.budget(16 << 10).policy(Policy.LRU).backgroundWriteBack(true));
    Gate gate = new Gate();
    device.onWrite = gate;
    modify(10, 99);
    churn();
    gate.awaitTransfer();
    churn();
    assertThat(bio.stats().dirtyUnits()).isOne();
    gate.open();
    bio.close();
  }

  @Test
  void closingDrainsEverythingAndLeavesNoThread() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    open(builder -> builder.backgroundWriteBack(true));
    modify(10, 99);
    bio.preRead(di, new long[] {20, 21}, 512);
    bio.close();
    assertThat(device.firstByteOf(10)).isEqualTo(99);
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().startsWith("mintfs"))
        .isSubsetOf(before);
    assertThatIllegalStateException().isThrownBy(() -> bio.resDi(0, 0, 1, device));
  }
}

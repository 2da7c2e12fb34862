package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Config;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** What the calls promise beside the bytes that they move. */
class CallRulesTest extends CacheFixture {
  private interface Call {
    void run() throws IOException;
  }

  @Test
  void everyCallWithoutAUnitEndsTheLastOnesValidity() throws IOException {
    List<Call> calls =
        List.of(
            () -> bio.config(0, Config.MAX_BLOCK, Config.Mode.ASK),
            () -> assertFails(ErrorCode.ENXIO, () -> bio.getDi(1)),
            () -> bio.resDi(2, 0, 0, device),
            () -> bio.lookup(di, 99, 512),
            () -> bio.lWrite(di, 3, 1, 512, filled(512, 1)),
            () -> bio.relResident(bio.getResident(di, 3, 512)),
            () -> bio.validate(di, 512));
    for (Call call : calls) {
      Unit unit = bio.read(di, 3, 512);
      call.run();

      assertThatIllegalStateException()
          .isThrownBy(unit::data)
          .withMessageStartingWith(
              "the unit of 512 bytes at sector 3 of drive 0 was used too late");
      assertThatIllegalStateException().isThrownBy(() -> bio.lock(unit));
      assertThatIllegalStateException().isThrownBy(() -> bio.markModified(unit));
    }
  }

  @Test
  void aResidentOrLockedUnitCanBeLockedLater() throws IOException {
    Unit resident = bio.getResident(di, 3, 512);
    LockedUnit locked = bio.lock(resident);
    bio.relResident(resident);
    bio.lock(locked).close();
    bio.unlock(locked);

    assertThat(resident.di()).isSameAs(di);
    assertThatIllegalStateException().isThrownBy(locked::close).withMessageContaining("not locked");
    assertThatIllegalStateException().isThrownBy(() -> bio.relResident(resident));
  }

  @Test
  void aRunStartsAtTheBuffersPositionAndMovesIt() throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(4096).position(100);

    bio.lRead(di, 5, 2, 512, buffer);
    assertThat(buffer.position()).isEqualTo(1124);
    bio.lRead(di, 4096, 0, 512, buffer);
    bio.lWrite(di, 9, 2, 512, buffer.position(100));

    assertThat(buffer.position()).isEqualTo(1124);
    assertThat(List.of(firstByteOf(9), firstByteOf(10))).containsExactly(5, 6);
  }

  @Test
  void argumentsThatMakeNoSenseAreRefused() throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(4096);
    List<Call> calls =
        List.of(
            () -> bio.read(di, 0, 0),
            () -> bio.read(di, 0, 700),
            () -> bio.lookup(di, 0, 700),
            () -> bio.preRead(di, new long[] {0}, 700),
            () -> bio.lRead(di, 0, -1, 512, buffer),
            () -> bio.lRead(di, 0, 1, 512, buffer.asReadOnlyBuffer()),
            () -> bio.resDi(1, -1, 1, device),
            () -> bio.resDi(1, 0, -1, device),
            () -> bio.setLshift(di, 1536));
    for (Call call : calls) {
      assertThatIllegalArgumentException().isThrownBy(call::run);
    }
    assertFails(ErrorCode.ENXIO, () -> bio.config(-1, Config.MAX_BLOCK, Config.Mode.ASK));
    assertFails(ErrorCode.ENXIO, () -> bio.resDi(-1, 0, 1, device));
    bio.markModified(bio.read(di, 0, 512), Bio.MAX_RANK);
    assertThat(device.takeLog()).containsExactly("R0+1");
  }

  @Test
  void aFailureNamesItsSectors() {
    device.onRead = RamDevice.FAIL;
    device.onWrite = RamDevice.FAIL;

    assertThatIOException()
        .isThrownBy(() -> bio.read(di, 7, 512))
        .withMessage("cannot read sector 7: bad sector");
    assertThatIOException()
        .isThrownBy(() -> bio.lWrite(di, 7, 128, 512, filled(1 << 16, 1)))
        .withMessage("cannot write sectors 7 to 134: bad sector");
    assertThatIOException()
        .isThrownBy(() -> bio.read(di, 4095, 1024))
        .withMessageStartingWith("sector 4096 is outside the drive, which has 4096 ");
    assertThatIOException()
        .isThrownBy(() -> bio.read(di, -5, 512))
        .withMessageStartingWith("sector -5 ");
  }

  @Test
  void aDeviceThatReadsShortHasFailed() {
    Device lazy =
        new Device() {
          @Override
          public void read(long sector, ByteBuffer buffer) {}

          @Override
          public void write(long sector, ByteBuffer buffer) {}
        };

    assertFails(ErrorCode.EREAD, () -> bio.read(bio.resDi(1, 0, 10, lazy), 0, 512));
  }

  @Test
  void noTransferOrFlushGoesToAnotherMedium() throws IOException {
    Di second = bio.resDi(1, 0, 4096, device);
    bio.lWrite(second, 0, 128, 512, filled(1 << 16, 1));
    device.takeLog();
    assertThat(di.diskChanged()).isFalse();
    device.changed = true;

    assertFails(ErrorCode.ECHMEDIA, () -> bio.read(di, 0, 512));
    assertFails(ErrorCode.ECHMEDIA, () -> bio.syncDrv(second));
    assertThat(device.takeLog()).isEmpty();
  }

  @Test
  void closingReportsEveryDriveThatFailsAndHandsOutNoMore() throws IOException {
    Di second = bio.resDi(1, 100, 100, device);
    modify(1, 99);
    bio.markModified(bio.read(second, 1, 512));
    device.onWrite = RamDevice.FAIL;

    assertThat(catchThrowable(bio::close).getSuppressed()).hasSize(1);

    assertThatIllegalStateException().isThrownBy(() -> bio.resDi(2, 0, 1, device));
    device.onWrite = RamDevice.PASS;
    bio.close();
    assertThat(device.takeLog()).endsWith("W1+1", "F", "W101+1", "F");
    assertThatIllegalStateException().isThrownBy(di::diskChanged);
  }

  @Test
  void invalidatingForgetsAFailureToo() throws IOException {
    modify(1, 99);
    device.onWrite = RamDevice.FAIL;
    bio.runLazyWriter();

    bio.invalidate(di);

    bio.syncDrv(di);
    assertThat(firstByteOf(1)).isEqualTo(1);
  }

  @Test
  void removingAChangeTakesItFromOverlappingUnitsToo() throws IOException {
    try (LockedUnit changed = bio.lock(modify(5, 99))) {
      assertThat(bio.read(di, 4, 1024).data().get(512)).isEqualTo((byte) 99);
      bio.validate(di, 512);
      bio.remove(changed);
    }

    assertThat(bio.read(di, 4, 1024).data().get(512)).isEqualTo((byte) 5);
    bio.remove(bio.read(di, 4, 1024));
    assertThat(bio.stats().units()).isZero();
  }

  @Test
  void aLargeWriteMakesTheChangesWithinItNeedless() throws IOException {
    modify(100, 99);
    modify(227, 99);
    modify(228, 99);
    device.takeLog();

    bio.lWrite(di, 100, 128, 512, filled(1 << 16, 1));
    bio.syncDrv(di);

    assertThat(device.takeLog()).containsExactly("W100+128", "W228+1", "F");
  }

  @Test
  void theHitsOfThreadsThatHaveEndedStillCount() throws Exception {
    firstByteOf(1);
    for (int i = 0; i < 3; i++) {
      Thread thread = new Thread(new FutureTask<>(() -> firstByteOf(1)));
      thread.start();
      thread.join();
    }

    assertThat(bio.stats().hits()).isEqualTo(3);
  }

  @Test
  void noCallKeepsAnotherThreadFromSyncing() throws Exception {
    bio.remove(modify(1, 99));
    bio.lWrite(di, 100, 128, 512, filled(1 << 16, 1));
    bio.invalidate(di);
    assertThat(bio.config(0, Config.WRITE_PROTECT, Config.Mode.ENABLE)).isOne();
    assertThat(bio.config(0, Config.WRITE_PROTECT, Config.Mode.DISABLE)).isZero();
    modify(1, 98);

    inAnotherThread(
            () -> {
              bio.syncDrv(di);
              return null;
            })
        .get();

    assertThat(device.firstByteOf(1)).isEqualTo(98);
  }

  @Test
  void whatAFailedSyncDidNotReachIsMergedWithLaterChanges() throws IOException {
    modify(1, 99, 0);
    modify(5, 99, 1);
    device.onWrite = RamDevice.FAIL;
    assertFails(ErrorCode.EWRITE, () -> bio.syncDrv(di));
    device.onWrite = RamDevice.PASS;
    modify(5, 98, 1);
    device.takeLog();

    bio.syncDrv(di);

    assertThat(device.takeLog()).containsExactly("W1+1", "F", "W5+1", "F");
    assertThat(device.firstByteOf(5)).isEqualTo(98);
  }

  @Test
  void aThreadThatWaitsForAnothersReadKeepsItsInterrupt() throws Exception {
    Gate gate = new Gate();
    device.onRead = gate;
    FutureTask<Integer> first = inAnotherThread(() -> firstByteOf(3));
    gate.awaitTransfer();
    FutureTask<Boolean> second =
        new FutureTask<>(
            () -> {
              Thread.currentThread().interrupt();
              return firstByteOf(3) == 3 && Thread.interrupted();
            });
    Thread waiter = new Thread(second);
    waiter.start();
    while (waiter.isAlive() && waiter.getState() != Thread.State.WAITING) {
      Thread.sleep(1);
    }

    gate.open();

    assertThat(first.get()).isEqualTo(3);
    assertThat(second.get()).isTrue();
  }
}

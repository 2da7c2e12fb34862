package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.sun.management.ThreadMXBean;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitTest extends CacheFixture {
  @Test
  void aBlockIsReadOnceAndThenFound() throws IOException {
    assertThat(bio.lookup(di, 3, 512)).isNull();
    Unit unit = bio.read(di, 3, 512);
    assertThat(unit.data()).isEqualTo(filled(512, 3));
    assertThat(bio.read(di, 3, 512)).isSameAs(unit);
    assertThat(bio.getUnit(di, 3, 512)).isSameAs(unit);
    assertThat(bio.lookup(di, 3, 512)).isSameAs(unit);
    assertThat(device.takeLog()).containsExactly("R3+1");
    CacheStats stats = bio.stats();
    assertThat(List.of(stats.hits(), stats.misses(), stats.reads(), stats.bytesRead()))
        .containsExactly(3L, 1L, 1L, 512L);
  }

  @Test
  void getUnitDoesNotRead() throws IOException {
    Unit unit = bio.getUnit(di, 3, 512);
    assertThat(bio.lookup(di, 3, 512)).isSameAs(unit);
    unit.data().put(filled(512, 77));
    bio.markModified(unit);
    assertThat(firstByteOf(3)).isEqualTo(77);
    assertThat(device.takeLog()).isEmpty();
  }

  @Test
  void aUnitThatWasNeverFilledDoesNotPassForTheBlock() throws IOException {
    bio.getUnit(di, 3, 512);
    bio.read(di, 4, 512);
    assertThat(bio.lookup(di, 3, 512)).isNull();
    assertThat(firstByteOf(3)).isEqualTo(3);
  }

  @Test
  void eachViewHasItsOwnPositionAndOrder() throws IOException {
    Unit unit = bio.read(di, 3, 512);
    unit.data().order(ByteOrder.LITTLE_ENDIAN).position(9);
    assertThat(unit.data().position()).isZero();
    assertThat(unit.data().order()).isEqualTo(ByteOrder.BIG_ENDIAN);
  }

  @Test
  void aFailedReadIsTriedAgain() throws IOException {
    device.onRead = RamDevice.FAIL;
    assertFails(ErrorCode.EREAD, () -> bio.read(di, 3, 512));
    assertFails(ErrorCode.EREAD, () -> bio.lRead(di, 3, 2, 512, filled(1024, 0)));
    assertThat(bio.stats().units()).isZero();
    device.onRead = RamDevice.PASS;
    assertThat(firstByteOf(3)).isEqualTo(3);
  }

  @Test
  void aUnitUsedAfterTheNextCallThrows() throws IOException {
    Unit unit = bio.read(di, 3, 512);
    bio.read(di, 4, 512);
    assertThatIllegalStateException().isThrownBy(unit::data).withMessageContaining("too late");
    assertThatIllegalStateException().isThrownBy(() -> bio.markModified(unit));
    assertThatIllegalStateException().isThrownBy(() -> bio.write(unit));
    assertThatIllegalStateException().isThrownBy(() -> bio.lock(unit));
    assertThatIllegalStateException().isThrownBy(() -> bio.remove(unit));
  }

  @Test
  void aViewKeptTooLongNeverTouchesAnotherBlock() throws IOException {
    open(builder -> builder.budget(2048).policy(Policy.LRU));
    ByteBuffer kept = bio.read(di, 3, 512).data();
    churn();
    assertThat(kept).isEqualTo(filled(512, 3));
    kept.put(filled(512, 77));
    assertThat(bio.read(di, 1199, 512).data()).isEqualTo(filled(512, 1199));
    assertThat(firstByteOf(3)).isEqualTo(3);
  }

  @ParameterizedTest
  @EnumSource(Policy.class)
  void aUnitStaysValidWhateverOtherThreadsDo(Policy policy) throws Exception {
    open(builder -> builder.budget(1024).policy(policy));
    Unit unit = bio.read(di, 3, 512);
    inAnotherThread(
            () -> {
              churn();
              return assertThatIllegalStateException().isThrownBy(unit::data);
            })
        .get();
    unit.data().put(0, (byte) 99);
    bio.markModified(unit);
    bio.syncDrv(di);
    assertThat(device.firstByteOf(3)).isEqualTo(99);
  }

  @Test
  void threadsThatHaveEndedHoldNothing() throws Exception {
    open(builder -> builder.budget(2048));
    for (int sector = 0; sector < 100; sector++) {
      int wanted = sector;
      Thread thread = new Thread(new FutureTask<>(() -> firstByteOf(wanted) + firstByteOf(wanted)));
      thread.start();
      thread.join();
    }
    assertThat(bio.stats().usedBytes()).isEqualTo(2048);
    assertThat(bio.stats().hits()).isEqualTo(100);
  }

  @Test
  void idleThreadsCannotStarveOthers() throws Exception {
    open(builder -> builder.budget(1024));
    ExecutorService idlers = Executors.newFixedThreadPool(4);
    for (int sector = 0; sector < 4; sector++) {
      int wanted = sector;
      idlers.submit(() -> bio.read(di, wanted, 512)).get();
    }
    churn();
    assertThat(bio.stats().units()).isEqualTo(5);
    idlers.shutdown();
  }

  @ParameterizedTest
  @EnumSource(Policy.class)
  void locksAreCountedAndPreventEviction(Policy policy) throws IOException {
    open(builder -> builder.budget(2048).policy(policy));
    Unit unit = bio.read(di, 3, 512);
    bio.lock(unit);
    try (LockedUnit again = bio.lock(unit)) {
      churn();
      assertThat(again.data().get(0)).isEqualTo((byte) 3);
    }
    churn();
    assertThat(bio.lookup(di, 3, 512)).isSameAs(unit);
    assertThat(bio.stats().lockedUnits()).isOne();
    bio.unlock(unit);
    assertThat(bio.stats().lockedUnits()).isZero();
    assertThatIllegalStateException().isThrownBy(() -> bio.unlock(unit));
  }

  @Test
  void lockedUnitsCanExhaustTheCache() throws IOException {
    open(builder -> builder.budget(1024));
    LockedUnit first = bio.lock(bio.read(di, 1, 512));
    bio.lock(bio.read(di, 2, 512));
    assertFails(ErrorCode.ENOMEM, () -> bio.read(di, 3, 512));
    first.close();
    assertThat(firstByteOf(3)).isEqualTo(3);
  }

  @Test
  void allDrivesShareOneBudgetWhichIsTakenAsNeeded() throws IOException {
    open(builder -> builder.budget(8192));
    Di other = bio.resDi(1, 0, 100, new RamDevice(100));
    assertThat(bio.stats().usedBytes()).isZero();
    for (int sector = 0; sector < 20; sector++) {
      bio.read(di, sector, 512);
      bio.read(other, sector, 512);
    }
    assertThat(bio.stats().usedBytes()).isEqualTo(8192);
    assertThat(bio.stats().evictions()).isEqualTo(24);
  }

  @Test
  void aResidentUnitLivesOutsideTheBudget() throws IOException {
    open(builder -> builder.budget(2048));
    Unit unit = bio.getResident(di, 0, 64 << 10);
    assertThat(bio.stats().usedBytes()).isZero();
    churn();
    assertThat(unit.data().get(1024)).isEqualTo((byte) 2);
    assertThat(bio.lookup(di, 0, 64 << 10)).isSameAs(unit);
  }

  @Test
  void residencyTakesOverAUnitAndItsLastReleaseWrites() throws IOException {
    Unit unit = modify(3, 99);
    assertThat(bio.getResident(di, 3, 512)).isSameAs(unit);
    assertThat(bio.getResident(di, 3, 512)).isSameAs(unit);
    bio.relResident(unit);
    assertThat(device.firstByteOf(3)).isEqualTo(3);
    bio.relResident(unit);
    assertThat(device.firstByteOf(3)).isEqualTo(99);
    assertThatIllegalStateException().isThrownBy(unit::data);
    assertThatIllegalStateException().isThrownBy(() -> bio.relResident(unit));
  }

  @Test
  void aResidentUnitWhoseWriteFailsWaitsForTheNextSync() throws IOException {
    modify(3, 99);
    Unit unit = bio.getResident(di, 3, 512);
    device.onWrite = RamDevice.FAIL;
    assertFails(ErrorCode.EWRITE, () -> bio.relResident(unit));
    device.onWrite = RamDevice.PASS;
    bio.syncDrv(di);
    assertThat(device.firstByteOf(3)).isEqualTo(99);
    assertThat(bio.stats().residentUnits()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void droppedUnitsAreNotWrittenButTheirHoldersCanFinish(boolean invalidate) throws IOException {
    LockedUnit locked = bio.lock(modify(1, 91));
    modify(2, 92);
    Unit resident = bio.getResident(di, 2, 512);
    if (invalidate) {
      bio.invalidate(di);
    } else {
      bio.remove(locked);
      bio.remove(resident);
    }
    assertThat(bio.lookup(di, 1, 512)).isNull();
    assertThat(bio.lookup(di, 2, 512)).isNull();
    assertThat(locked.data().get(0)).isEqualTo((byte) 91);
    assertThat(resident.data().get(0)).isEqualTo((byte) 92);
    assertFails(ErrorCode.EINVAL, () -> bio.markModified(locked));
    locked.close();
    bio.relResident(resident);
    bio.syncDrv(di);
    assertThat(bio.stats().usedBytes()).isZero();
    assertThat(device.takeLog()).containsExactly("R1+1", "R2+1");
    assertThat(firstByteOf(1)).isOne();
  }

  @ParameterizedTest
  @EnumSource(Policy.class)
  void aHitAllocatesNothing(Policy policy) throws IOException {
    open(builder -> builder.policy(policy));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    for (int round = 0; round < 2; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 100_000; i++) {
        bio.read(di, i % 1000, 512);
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).isLessThan(1000);
  }

  @Test
  void aHitNeedsNoLock() throws Exception {
    bio.read(di, 3, 512);
    synchronized (((HeldDrive) di).pool) {
      assertThat(inAnotherThread(() -> firstByteOf(3)).get()).isEqualTo(3);
    }
  }

  @Test
  void threadsThatMissOnOneBlockShareOneReadAndStallNobodyElse() throws Exception {
    Gate gate = new Gate();
    device.onRead = gate;
    List<FutureTask<Integer>> readers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      readers.add(inAnotherThread(() -> firstByteOf(3)));
    }
    gate.awaitTransfer();
    device.onRead = RamDevice.PASS;
    assertThat(firstByteOf(4)).isEqualTo(4);
    gate.open();
    for (FutureTask<Integer> reader : readers) {
      assertThat(reader.get()).isEqualTo(3);
    }
    assertThat(device.takeLog()).containsExactly("R4+1", "R3+1");
  }
}

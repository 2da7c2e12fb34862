package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Config;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteBackTest extends CacheFixture {
  @Test
  void markingWritesNothingAndSyncWritesOnce() throws IOException {
    modify(3, 98);
    Unit unit = bio.read(di, 3, 512);
    unit.data().put(0, (byte) 99);
    bio.markModifiedIfClean(unit);
    assertThat(device.takeLog()).containsExactly("R3+1");
    bio.syncDrv(di);
    bio.syncDrv(di);
    assertThat(device.takeLog()).containsExactly("W3+1", "F");
    assertThat(device.firstByteOf(3)).isEqualTo(99);
    assertThat(bio.lookup(di, 3, 512).isDirty()).isFalse();
  }

  @Test
  void syncGoesUpwardsAndMergesNeighboursOfAnySize() throws IOException {
    modify(20, 0);
    modify(7, 0);
    bio.markModified(bio.read(di, 8, 2048));
    modify(6, 0);
    modify(2, 0);
    device.takeLog();
    bio.syncDrv(di);
    assertThat(device.takeLog()).containsExactly("W2+1", "W6+6", "W20+1", "F");
    assertThat(bio.stats().bytesWritten()).isEqualTo(8 * 512);
  }

  @Test
  void syncLeavesOtherDrivesAlone() throws IOException {
    modify(3, 99);
    bio.syncDrv(bio.resDi(1, 0, 10, new RamDevice(10)));
    assertThat(bio.stats().dirtyUnits()).isOne();
  }

  @Test
  void inWriteThroughModeWriteAndTheHelperWriteAtOnce() throws IOException {
    modify(1, 91);
    bio.write(modify(5, 95));
    assertThat(List.of(device.firstByteOf(1), device.firstByteOf(5))).containsExactly(1, 95);
    bio.syncIfWriteThrough(di);
    assertThat(device.firstByteOf(1)).isEqualTo(91);
  }

  @Test
  void inWriteBackModeTheyDefer() throws IOException {
    bio.config(0, Config.WRITE_BACK, Config.Mode.ENABLE);
    Unit unit = bio.read(di, 5, 512);
    bio.write(unit);
    assertThat(unit.isDirty()).isTrue();
    bio.syncIfWriteThrough(di);
    assertThat(device.takeLog()).containsExactly("R5+1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"write", "flush", "unchecked"})
  void aFailedWriteLeavesTheUnitDirtyAndARetrySucceeds(String fault) throws IOException {
    Unit unit = modify(3, 99);
    switch (fault) {
      case "write" -> device.onWrite = RamDevice.FAIL;
      case "flush" -> device.onFlush = RamDevice.FAIL;
      default ->
          device.onWrite =
              (sector, buffer) -> {
                throw new IllegalStateException("a bug in the device");
              };
    }
    assertFails(ErrorCode.EWRITE, () -> bio.syncDrv(di));
    assertThat(unit.isDirty()).isTrue();
    device.onWrite = RamDevice.PASS;
    device.onFlush = RamDevice.PASS;
    bio.syncDrv(di);
    assertThat(device.firstByteOf(3)).isEqualTo(99);
  }

  @Test
  void aDeviceThatWritesShortHasFailed() throws IOException {
    Device lazy =
        new Device() {
          @Override
          public void read(long sector, ByteBuffer buffer) {}

          @Override
          public void write(long sector, ByteBuffer buffer) {
            buffer.position(512);
          }
        };
    Di other = bio.resDi(1, 0, 10, lazy);
    bio.markModified(bio.getUnit(other, 0, 1024));
    assertThatThrownBy(() -> bio.syncDrv(other)).hasMessageContaining("512 bytes short");
    assertThat(bio.stats().dirtyUnits()).isOne();
    assertFails(ErrorCode.EREAD, () -> bio.read(other, 4, 512));
  }

  @Test
  void aBadSectorHoldsUpItsNeighboursOnlyOnce() throws IOException {
    device.onWrite =
        (sector, buffer) -> {
          if (sector <= 4 && sector + buffer.remaining() / 512 > 4) {
            throw new IOException("bad sector");
          }
        };
    for (int sector : new int[] {3, 4, 5, 9}) {
      modify(sector, 99);
    }
    assertFails(ErrorCode.EWRITE, () -> bio.syncDrv(di));
    assertThat(bio.stats().dirtyUnits()).isEqualTo(3);
    assertThatThrownBy(() -> bio.syncDrv(di)).hasMessage("cannot write sector 4: bad sector");
    assertThat(bio.stats().dirtyUnits()).isOne();
  }

  @Test
  void evictionWritesDirtyUnits() throws IOException {
    open(builder -> builder.budget(8192).policy(Policy.LRU));
    modify(3, 99);
    churn();
    assertThat(bio.lookup(di, 3, 512)).isNull();
    assertThat(device.firstByteOf(3)).isEqualTo(99);
  }

  @Test
  void aFailureDuringEvictionBelongsToTheNextSyncOfItsDrive() throws IOException {
    open(builder -> builder.budget(4096).dirtyLimit(4096).policy(Policy.LRU));
    for (int sector = 0; sector < 4; sector++) {
      modify(sector, 99);
    }
    device.onWrite = RamDevice.FAIL;
    Di other = bio.resDi(1, 0, 100, new RamDevice(100));
    for (int sector = 0; sector < 100; sector++) {
      bio.markModified(bio.read(other, sector, 512), 1);
    }
    bio.syncDrv(other);
    assertThat(bio.stats().usedBytes()).isLessThanOrEqualTo(4096 + 1024);
    device.onWrite = RamDevice.PASS;
    assertThatThrownBy(() -> bio.syncDrv(di)).hasMessageContaining("an earlier write-back failed");
    assertThat(device.firstByteOf(3)).isEqualTo(99);
    bio.syncDrv(di);
  }

  @Test
  void aDriveThatCannotWriteCannotGrowWithoutBound() throws IOException {
    open(builder -> builder.budget(8192));
    device.onWrite = RamDevice.FAIL;
    assertThatThrownBy(
            () -> {
              for (int sector = 0; sector < 100; sector++) {
                modify(sector, 99);
              }
            })
        .hasMessageContaining("full of changes that cannot be written");
    assertThat(bio.stats().usedBytes()).isLessThanOrEqualTo(8192 + 1024);
  }

  @Test
  void aChangeMarkedDuringWriteBackIsNotLostAndDoesNotWait() throws Exception {
    modify(3, 98);
    Gate gate = new Gate();
    device.onWrite = gate;
    FutureTask<?> sync =
        inAnotherThread(
            () -> {
              bio.syncDrv(di);
              return null;
            });
    gate.awaitTransfer();
    Unit unit = modify(3, 99);
    gate.open();
    sync.get();
    assertThat(device.firstByteOf(3)).isEqualTo(98);
    assertThat(unit.isDirty()).isTrue();
    bio.syncDrv(di);
    assertThat(device.firstByteOf(3)).isEqualTo(99);
  }

  @Test
  void aChangeHalfMadeDoesNotReachTheDisk() throws Exception {
    modify(3, 98).data().put(0, (byte) 99);
    bio.runLazyWriter();
    assertThat(device.firstByteOf(3)).isEqualTo(98);
  }
}

package dev.mintfs.cache;

import static dev.mintfs.bio.Config.Mode.ASK;
import static dev.mintfs.bio.Config.Mode.DISABLE;
import static dev.mintfs.bio.Config.Mode.ENABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Config;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriveHandlingTest extends CacheFixture {
  @Test
  void presentsVersion3AndRefusesDriversThatNeedAnother() throws IOException {
    assertThat(bio.version()).isEqualTo(3);
    assertThat(bio.revision()).isEqualTo(3);
    bio.require(3, 2);
    assertThatThrownBy(() -> bio.require(2, 0)).hasMessageContaining("needs Bio version 2");
    assertFails(ErrorCode.ENOSYS, () -> bio.require(4, 0));
    assertFails(ErrorCode.ENOSYS, () -> bio.require(3, 4));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void anOlderRevisionRefusesNewerCalls(int revision) throws Exception {
    open(builder -> builder.revision(revision));
    List<Callable<?>> calls =
        List.of(
            () -> bio.getResident(di, 1, 512),
            () -> {
              bio.remove(bio.read(di, 2, 512));
              return null;
            },
            () -> modify(3, 0, 1));
    for (int since = 1; since <= 3; since++) {
      if (since <= revision) {
        calls.get(since - 1).call();
      } else {
        assertThatThrownBy(calls.get(since - 1)::call)
            .isInstanceOf(UnsupportedOperationException.class)
            .hasMessageContaining("needs revision " + since);
      }
    }
    assertFails(ErrorCode.ENOSYS, () -> bio.require(3, revision + 1));
  }

  @Test
  void aDriveHasOneHolderAtATime() throws IOException {
    assertFails(ErrorCode.EBUSY, () -> bio.resDi(0, 0, 1, device));
    bio.freeDi(di);
    assertThatIllegalStateException().isThrownBy(() -> bio.read(di, 0, 512));
    assertThatIllegalStateException().isThrownBy(() -> bio.freeDi(di));
    assertThat(bio.resDi(0, 0, 1, device).drive()).isZero();
  }

  @Test
  void aReservedDriveStartsWithSectorsOf512Bytes() {
    assertThat(di.physicalSectorSize()).isEqualTo(512);
    assertThat(di.logicalSectorSize()).isEqualTo(512);
  }

  @Test
  void sectorsAreLogicalAndRelativeToTheDrive() throws IOException {
    Di part = bio.resDi(1, 100, 16, device);
    bio.setLshift(part, 2048);
    Unit unit = bio.read(part, 3, 1024);
    assertThat(unit.sector()).isEqualTo(3);
    assertThat(device.takeLog()).containsExactly("R112+2");
  }

  @Test
  void physicalSectorsCanBeLarger() throws IOException {
    Di part = bio.resDi(1, 2, 16, device);
    device.sectorSize = 2048;
    bio.setPshift(part, 2048);
    assertThat(bio.read(part, 1, 2048).data().get(0)).isEqualTo((byte) 12);
    assertThat(part.sizeInBytes()).isEqualTo(16 * 2048);
    assertThatIllegalArgumentException().isThrownBy(() -> bio.setLshift(part, 1024));
    assertThatIllegalArgumentException().isThrownBy(() -> bio.read(part, 0, 512));
  }

  @ParameterizedTest
  @ValueSource(ints = {-512, 0, 256, 1000, 1536})
  void aWrongSectorSizeLeavesTheCacheUnchanged(int size) throws IOException {
    modify(5, 99);
    assertThatIllegalArgumentException().isThrownBy(() -> bio.setLshift(di, size));
    assertThatIllegalArgumentException().isThrownBy(() -> bio.setPshift(di, size));
    assertThat(bio.stats().dirtyUnits()).isOne();
    assertThat(firstByteOf(5)).isEqualTo(99);
  }

  @Test
  void changesSurviveANewSectorSize() throws IOException {
    modify(4, 99);
    bio.setLshift(di, 1024);
    assertThat(bio.read(di, 2, 1024).data().get(0)).isEqualTo((byte) 99);
    bio.setPshift(di, 512);
    assertThat(device.firstByteOf(4)).isEqualTo(99);
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 15, 16, 1L << 55, Long.MAX_VALUE})
  void nothingOutsideTheDriveIsTouched(long sector) throws IOException {
    Di part = bio.resDi(1, 100, 16, device);
    bio.read(part, 0, 1024);
    device.takeLog();
    assertFails(ErrorCode.ESECTOR, () -> bio.read(part, sector, 1024));
    assertFails(ErrorCode.ESECTOR, () -> bio.getUnit(part, sector, 1024));
    assertFails(ErrorCode.ESECTOR, () -> bio.lRead(part, sector, 2, 512, filled(1024, 0)));
    assertFails(ErrorCode.ESECTOR, () -> bio.lWrite(part, sector, 2, 512, filled(1024, 0)));
    assertThat(bio.lookup(part, sector, 1024)).isNull();
    assertThat(device.takeLog()).isEmpty();
  }

  @Test
  void blocksHaveAMaximumSize() throws IOException {
    int max = bio.config(0, Config.MAX_BLOCK, ASK);
    assertThat(max).isEqualTo(65536);
    bio.validate(di, max);
    assertThat(bio.read(di, 0, max).size()).isEqualTo(max);
    assertFails(ErrorCode.ENOMEM, () -> bio.validate(di, max + 512));
    assertFails(ErrorCode.ENOMEM, () -> bio.read(di, 0, max + 512));
  }

  @Test
  void settingsOutliveTheDi() throws IOException {
    assertThat(bio.config(7, Config.WRITE_BACK, ASK)).isZero();
    assertThat(bio.config(7, Config.WRITE_BACK, ENABLE)).isOne();
    bio.freeDi(bio.resDi(7, 0, 1, device));
    assertThat(bio.resDi(7, 0, 1, device).isWriteBack()).isTrue();
    assertThat(di.isWriteBack()).isFalse();
    assertFails(ErrorCode.ENXIO, () -> bio.config(-1, Config.WRITE_BACK, ASK));
  }

  @Test
  void switchingWriteBackOffOrProtectionOnSyncs() throws IOException {
    bio.config(0, Config.WRITE_BACK, ENABLE);
    modify(1, 91);
    bio.config(0, Config.WRITE_BACK, DISABLE);
    assertThat(device.firstByteOf(1)).isEqualTo(91);
    modify(2, 92);
    bio.config(0, Config.WRITE_PROTECT, ENABLE);
    assertThat(device.firstByteOf(2)).isEqualTo(92);
  }

  @Test
  void aProtectedDriveTakesNoChange() throws IOException {
    bio.config(0, Config.WRITE_PROTECT, ENABLE);
    assertFails(ErrorCode.EROFS, () -> modify(1, 99));
    assertFails(ErrorCode.EROFS, () -> bio.write(bio.read(di, 2, 512)));
    assertFails(ErrorCode.EROFS, () -> bio.lWrite(di, 0, 1, 512, filled(512, 9)));
    assertFails(ErrorCode.EROFS, () -> bio.lWrite(di, 0, 256, 512, filled(256 * 512, 9)));
    assertThat(firstByteOf(1)).isOne();
    bio.syncDrv(di);
    assertThat(device.takeLog()).allMatch(transfer -> transfer.startsWith("R"));
    bio.config(0, Config.WRITE_PROTECT, DISABLE);
    assertThat(modify(1, 99).isDirty()).isTrue();
  }

  @Test
  void freeingSyncsFirst() throws IOException {
    modify(1, 99);
    bio.freeDi(di);
    assertThat(device.takeLog()).endsWith("W1+1", "F");
    assertThat(bio.stats().usedBytes()).isZero();
  }

  @Test
  void aDriveThatCannotBeSyncedStaysHeldUntilInvalidated() throws IOException {
    modify(1, 99);
    device.onWrite = RamDevice.FAIL;
    device.onFlush = RamDevice.FAIL;
    assertFails(ErrorCode.EWRITE, () -> bio.freeDi(di));
    assertThat(firstByteOf(1)).isEqualTo(99);
    bio.invalidate(di);
    bio.freeDi(di);
    assertThat(device.firstByteOf(1)).isOne();
  }

  @Test
  void changesNeverReachAnotherMedium() throws IOException {
    modify(1, 99);
    device.changed = true;
    assertFails(ErrorCode.ECHMEDIA, () -> bio.syncDrv(di));
    assertFails(ErrorCode.ECHMEDIA, () -> bio.read(di, 1, 512));
    device.changed = false;
    assertThat(di.diskChanged()).isTrue();
    assertFails(ErrorCode.ECHMEDIA, () -> bio.freeDi(di));
    bio.invalidate(di);
    bio.freeDi(di);
    assertThat(device.takeLog()).containsExactly("R1+1");
  }

  @Test
  void unitsAndDisOfAnotherCacheAreRefused() throws IOException {
    BlockCache other = BlockCache.builder().build();
    Unit unit = bio.read(di, 0, 512);
    assertThatIllegalArgumentException().isThrownBy(() -> other.read(di, 0, 512));
    assertThatIllegalArgumentException().isThrownBy(() -> other.markModified(unit));
    assertFails(ErrorCode.ENXIO, () -> other.getDi(0));
  }
}

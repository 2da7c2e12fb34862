package dev.mintfs.cache;

import static dev.mintfs.cache.CacheFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyBoolean;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.clearInvocations;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.mintfs.bio.Config;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.xhdi.DriveInfo;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.TargetInfo;
import dev.mintfs.xhdi.TargetInfo.Flag;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mockito.InOrder;
import org.mockito.stubbing.Answer;

class XhdiConversationTest {
  private static final Target TARGET = new Target(8, 0);
  private static final Medium MEDIUM = new Medium(TARGET, 1);

  private final Xhdi xhdi = mock(Xhdi.class);
  private final BlockCache bio = BlockCache.builder(xhdi).backgroundWriteBack(false).build();

  @BeforeEach
  void twoPartitions() throws IOException {
    when(xhdi.inqDev(2)).thenReturn(new DriveInfo(MEDIUM, 10, 50, "GEM"));
    when(xhdi.inqDev(3)).thenReturn(new DriveInfo(MEDIUM, 60, 50, "MIX"));
    when(xhdi.getCapacity(TARGET)).thenReturn(100L);
    withFlags(Flag.REMOVABLE, Flag.LOCKABLE);
    Answer<Void> transfer =
        call -> {
          ByteBuffer buffer = call.getArgument(2);
          buffer.position(buffer.limit());
          return null;
        };
    doAnswer(transfer).when(xhdi).read(any(), anyLong(), any());
    doAnswer(transfer).when(xhdi).write(any(), anyLong(), any());
  }

  private void withFlags(Flag... flags) throws IOException {
    when(xhdi.inqTarget(TARGET)).thenReturn(new TargetInfo("disk", 1024, MEDIUM, Set.of(flags)));
  }

  @Test
  void aDiDescribesItsPartition() throws IOException {
    Di di = bio.getDi(2);
    assertThat(List.of(di.start(), di.size())).containsExactly(10L, 50L);
    assertThat(di.id()).isEqualTo("GEM");
    assertThat(di.logicalSectorSize()).isEqualTo(1024);
    assertThat(di.isRemovable()).isTrue();
    bio.read(di, 5, 1024);
    verify(xhdi).read(eq(MEDIUM), eq(15L), any());
    assertFails(ErrorCode.EBUSY, () -> bio.getDi(2));
    assertThatIllegalArgumentException().isThrownBy(() -> bio.setPshift(di, 512));
  }

  @Test
  void aPartitionEndsWhereTheMediumDoes() throws IOException {
    assertThat(bio.getDi(3).size()).isEqualTo(40);
  }

  @Test
  void reservedAndUnknownDrivesAreRefused() throws IOException {
    when(xhdi.inqDev(9)).thenThrow(new XhdiException(XhdiError.INVALID_DRIVE, "no drive"));
    assertFails(ErrorCode.ENXIO, () -> bio.getDi(9));
    withFlags(Flag.RESERVED);
    assertFails(ErrorCode.EBUSY, () -> bio.getDi(2));
  }

  @Test
  void theMediumStaysLockedWhileAnyOfItsDrivesIsDirty() throws IOException {
    Di first = bio.getDi(2);
    Di second = bio.getDi(3);
    bio.markModified(bio.getUnit(first, 0, 1024));
    bio.markModified(bio.getUnit(second, 0, 1024));
    bio.syncDrv(first);
    verify(xhdi, never()).lock(TARGET, false, 0);
    bio.syncDrv(second);
    InOrder order = inOrder(xhdi);
    order.verify(xhdi).lock(TARGET, true, 0);
    order.verify(xhdi).write(eq(MEDIUM), eq(60L), any());
    order.verify(xhdi).flush(MEDIUM);
    order.verify(xhdi).lock(TARGET, false, 0);
  }

  @Test
  void invalidatingUnlocksTheMedium() throws IOException {
    Di di = bio.getDi(2);
    bio.markModified(bio.getUnit(di, 0, 1024));
    bio.invalidate(di);
    verify(xhdi).lock(TARGET, false, 0);
  }

  @Test
  void givingUpAnOldMediumDoesNotUnlockTheNewOne() throws IOException {
    Di old = bio.getDi(2);
    bio.markModified(bio.getUnit(old, 0, 1024));
    when(xhdi.inqDev(3)).thenReturn(new DriveInfo(new Medium(TARGET, 2), 60, 50, "MIX"));
    bio.markModified(bio.getUnit(bio.getDi(3), 0, 1024));
    clearInvocations(xhdi);
    bio.invalidate(old);
    verify(xhdi, never()).lock(TARGET, false, 0);
  }

  @Test
  void aFixedDiskIsNeverLocked() throws IOException {
    withFlags();
    bio.markModified(bio.getUnit(bio.getDi(2), 0, 1024));
    verify(xhdi, never()).lock(any(), anyBoolean(), anyInt());
  }

  @Test
  void theMediumsOwnProtectionCannotBeLifted() throws IOException {
    withFlags(Flag.WRITE_PROTECTED);
    assertThat(bio.config(2, Config.WRITE_PROTECT, Config.Mode.ASK)).isOne();
    Di di = bio.getDi(2);
    assertFails(ErrorCode.EACCES, () -> bio.config(2, Config.WRITE_PROTECT, Config.Mode.DISABLE));
    assertFails(ErrorCode.EROFS, () -> bio.markModified(bio.getUnit(di, 0, 1024)));
  }

  @Test
  void aChangeOfMediumShowsOnInquiry() throws IOException {
    Di di = bio.getDi(2);
    bio.read(di, 0, 1024);
    assertThat(di.diskChanged()).isFalse();
    when(xhdi.inqTarget(TARGET))
        .thenReturn(new TargetInfo("disk", 1024, new Medium(TARGET, 2), Set.of()));
    assertThat(di.diskChanged()).isTrue();
    assertFails(ErrorCode.ECHMEDIA, () -> bio.read(di, 0, 1024));
  }

  @Test
  void deviceErrorsGetAtariCodesAndAPlace() throws IOException {
    Di di = bio.getDi(2);
    doThrow(new XhdiException(XhdiError.READ_ERROR, "scratch"))
        .doThrow(new XhdiException(XhdiError.MEDIUM_CHANGED, "swapped"))
        .when(xhdi)
        .read(any(), anyLong(), any());
    assertThatThrownBy(() -> bio.read(di, 7, 1024)).hasMessage("cannot read sector 7: scratch");
    assertFails(ErrorCode.ECHMEDIA, () -> bio.read(di, 7, 1024));
    assertThat(di.diskChanged()).isTrue();
  }
}

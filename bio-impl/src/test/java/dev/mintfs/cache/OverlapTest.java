package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.mintfs.bio.Device;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class OverlapTest extends CacheFixture {
  private static final int LARGE = 256;

  @Test
  void aLargeReadIsOneTransferAndIsNotCached() throws IOException {
    ByteBuffer buffer = ByteBuffer.allocateDirect(LARGE * 512 + 20).position(10);
    bio.lRead(di, 5, LARGE, 512, buffer);
    assertThat(buffer.remaining()).isEqualTo(10);
    assertThat(buffer.slice(10 + 1024, 512)).isEqualTo(filled(512, 7));
    assertThat(device.takeLog()).containsExactly("R5+" + LARGE);
    assertThat(bio.stats().units()).isZero();
  }

  @Test
  void aLargeWriteGoesStraightFromTheCallersBuffer() throws IOException {
    ByteBuffer buffer = filled(LARGE * 512, 9);
    device.onWrite = (sector, given) -> buffer.put(0, (byte) 10);
    bio.lWrite(di, 5, LARGE, 512, buffer);
    assertThat(buffer.hasRemaining()).isFalse();
    assertThat(device.firstByteOf(5)).as("a byte changed during the transfer").isEqualTo(10);
    assertThat(bio.stats().units()).isZero();
  }

  @Test
  void smallTransfersAreBuffered() throws IOException {
    bio.lWrite(di, 5, 2, 1024, filled(2048, 9));
    ByteBuffer buffer = filled(4096, 0);
    bio.lRead(di, 3, 4, 1024, buffer);
    bio.lRead(di, 3, 4, 1024, buffer.clear());
    assertThat(device.takeLog()).containsExactly("R3+2", "R9+2");
    assertThat(buffer.slice(1024, 2048)).isEqualTo(filled(2048, 9));
  }

  @Test
  void aBufferThatIsTooSmallIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> bio.lRead(di, 0, 2, 512, filled(600, 0)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bio.lWrite(di, 0, 2, 512, filled(600, 0)));
  }

  @Test
  void aLargeReadSeesUnwrittenChanges() throws IOException {
    Unit straddling = bio.read(di, 4, 1024);
    straddling.data().put(512, (byte) 95);
    bio.markModified(straddling);
    modify(50, 99);
    ByteBuffer buffer = filled(LARGE * 512, 0);
    bio.lRead(di, 5, LARGE, 512, buffer);
    assertThat(List.of(buffer.get(0), buffer.get(512), buffer.get(45 * 512)))
        .containsExactly((byte) 95, (byte) 6, (byte) 99);
  }

  @Test
  void aLargeWriteUpdatesUnitsThatReachIntoItAndKeepsTheirOtherChanges() throws IOException {
    Unit below = bio.getResident(di, 4, 1024);
    Unit above = bio.read(di, 4 + LARGE, 1024);
    above.data().put(filled(1024, 77));
    bio.markModified(above);
    modify(50, 99);
    bio.lWrite(di, 5, LARGE, 512, filled(LARGE * 512, 9));
    assertThat(List.of(below.data().get(511), below.data().get(512)))
        .containsExactly((byte) 4, (byte) 9);
    bio.syncDrv(di);
    assertThat(device.firstByteOf(50)).isEqualTo(9);
    assertThat(device.firstByteOf(4 + LARGE)).isEqualTo(9);
    assertThat(device.firstByteOf(5 + LARGE)).isEqualTo(77);
  }

  @Test
  void aReadThatALargeWriteOvertakesIsRepeated() throws Exception {
    Gate gate = new Gate();
    Device slow =
        new Device() {
          @Override
          public void read(long sector, ByteBuffer buffer) throws IOException {
            device.read(sector, buffer);
            gate.before(sector, buffer);
          }

          @Override
          public void write(long sector, ByteBuffer buffer) throws IOException {
            device.write(sector, buffer);
          }
        };
    di = bio.resDi(1, 0, 1000, slow);
    FutureTask<Integer> reader = inAnotherThread(() -> firstByteOf(50));
    gate.awaitTransfer();
    bio.lWrite(di, 5, LARGE, 512, filled(LARGE * 512, 9));
    gate.open();
    assertThat(reader.get()).isEqualTo(9);
  }

  @Test
  void unitsOfDifferentSizesAgree() throws IOException {
    modify(5, 99);
    Unit large = bio.read(di, 4, 2048);
    assertThat(large.data().get(512)).isEqualTo((byte) 99);
    large.data().put(512, (byte) 98);
    bio.markModified(large);
    assertThat(firstByteOf(5)).isEqualTo(98);
    bio.syncDrv(di);
    assertThat(device.firstByteOf(5)).isEqualTo(98);
  }

  @Test
  void changesThroughTwoHeldUnitsBothSurvive() throws IOException {
    Unit resident = bio.getResident(di, 5, 512);
    try (LockedUnit large = bio.lock(bio.read(di, 4, 2048))) {
      resident.data().put(0, (byte) 91);
      large.data().put(513, (byte) 92);
      bio.markModified(resident);
      bio.markModified(large);
      assertThat(resident.data().getShort(0)).isEqualTo(large.data().getShort(512));
    }
    bio.syncDrv(di);
    assertThat(Arrays.copyOfRange(device.contents(), 2560, 2563)).containsExactly(91, 92, 5);
  }

  @Test
  void aBlankUnitReplacesWhatWasReadMeanwhile() throws IOException {
    try (LockedUnit blank = bio.lock(bio.getUnit(di, 5, 512))) {
      assertThat(firstByteOf(5)).isEqualTo(5);
      bio.markModified(blank);
    }
    assertThat(firstByteOf(5)).isZero();
  }
}

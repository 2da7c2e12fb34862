package dev.mintfs.testkit.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.testkit.trial.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Where the rules end: what is allowed must pass, however close it is to a mistake. */
class CheckedBioTest {
  private final MemoryDisk disk = new MemoryDisk(8192);
  private final Referee referee = new Referee(true);
  private final BlockCache cache = BlockCache.builder().backgroundWriteBack(false).build();
  private final CheckedBio bio = new CheckedBio(cache, referee);
  private Di di;

  @BeforeEach
  void enter() throws IOException {
    Device device =
        new Device() {
          @Override
          public void read(long sector, ByteBuffer buffer) throws IOException {
            disk.read(sector, buffer);
          }

          @Override
          public void write(long sector, ByteBuffer buffer) throws IOException {
            disk.write(sector, buffer);
          }
        };
    di = cache.resDi(0, 0, disk.sectors(), device);
    bio.enter("write()", false);
  }

  @AfterEach
  void close() throws IOException {
    cache.invalidate(di);
    cache.close();
  }

  @Test
  void lockedUnitMayBeMarkedAfterOtherCalls() throws IOException {
    try (LockedUnit unit = bio.lock(bio.read(di, 0, 512))) {
      unit.data().put(3, (byte) 7);
      bio.read(di, 1, 512);
      bio.markModified(unit);
    }
    bio.syncDrv(di);
    bio.leave();

    assertThat(disk.toByteArray()[3]).isEqualTo((byte) 7);
  }

  @Test
  void changeAfterTheMarkNeedsAnother() throws IOException {
    Unit unit = bio.read(di, 1, 512);
    ByteBuffer data = unit.data();
    bio.markModified(unit);
    data.put(9, (byte) 1);

    assertThatThrownBy(bio::leave)
        .hasMessageContaining("offset 9 of the unit of 512 bytes at byte 512");
  }

  @Test
  void markingALockedUnitEndsTheLatestOne() throws IOException {
    Unit locked = bio.lock(bio.read(di, 0, 512));
    Unit latest = bio.read(di, 1, 512);
    bio.markModified(locked);

    assertThatThrownBy(latest::data).hasMessageContaining("valid only until markModified()");
  }

  @Test
  void unitDoesNotOutliveTheCallOfTheDriver() throws IOException {
    Unit unit = bio.read(di, 0, 512);
    bio.leave();

    assertThatThrownBy(unit::data).hasMessageContaining("valid only until the end of write()");
  }

  @Test
  void residentUnitMayWaitForItsMarkUntilASync() throws IOException {
    bio.getResident(di, 0, 512).data().put(0, (byte) 1);
    bio.leave();

    assertThatThrownBy(bio::requireAllMarked).hasMessageStartingWith("missing markModified");
  }

  @Test
  void writeThroughAnOverlapIsNoUnmarkedChange() throws IOException {
    Unit resident = bio.getResident(di, 0, 1024);
    assertThat(resident.data().get(512)).isZero();
    bio.lWrite(di, 1, 1, 512, ByteBuffer.wrap(Bytes.junk(512)));

    assertThat(resident.data().get(512)).isEqualTo((byte) 'J');
    bio.relResident(resident);
    bio.leave();
    assertThat(referee.firstMistake()).isNull();
  }

  @Test
  void removedUnitNeedsNoMark() throws IOException {
    Unit unit = bio.read(di, 0, 512);
    unit.data().put(0, (byte) 1);
    bio.remove(unit);
    bio.leave();

    assertThat(referee.firstMistake()).isNull();
  }

  @Test
  void unlockWithoutALockIsAMistake() throws IOException {
    Unit unit = bio.read(di, 0, 512);

    assertThatThrownBy(() -> bio.unlock(unit)).hasMessageStartingWith("unmatched unlock()");
  }
}

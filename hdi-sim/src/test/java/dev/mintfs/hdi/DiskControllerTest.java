package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static dev.mintfs.hdi.Samples.putAhdi;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.xhdi.DriveInfo;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.TargetInfo.Flag;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DiskControllerTest {
  private static final int NO_KEY = Xhdi.NO_KEY;

  private final DiskController controller = new DiskController();

  private static MemoryDisk partitioned(int partitions) {
    byte[] image = new byte[100 * 512];
    for (int slot = 0; slot < partitions; slot++) {
      putAhdi(image, 0, slot, "GEM", 2 + 20 * slot, 10);
    }
    return MemoryDisk.of(image);
  }

  private Medium medium(Attachment attachment) throws XhdiException {
    return controller.inqTarget(attachment.target()).medium();
  }

  private Set<Flag> flags(Attachment attachment) throws XhdiException {
    return controller.inqTarget(attachment.target()).flags();
  }

  private static ByteBuffer sector() {
    return ByteBuffer.wrap(noise(512, 1));
  }

  @Test
  void servesTheWholeDiskAndEachPartition() throws IOException {
    Attachment disk = controller.attach(partitioned(2));
    assertThat(controller.getVersion()).isEqualTo(0x0130);
    assertThat(controller.drvMap().stream()).containsExactly(0, 1, 2);
    assertThat(controller.getCapacity(disk.target())).isEqualTo(100);
    assertThat(controller.inqDev(disk.wholeDrive()))
        .isEqualTo(new DriveInfo(medium(disk), 0, 100, ""));
    assertThat(controller.inqDev(disk.drive(2)))
        .isEqualTo(new DriveInfo(medium(disk), 22, 10, "GEM"));
    assertFails(XhdiError.INVALID_DRIVE, () -> controller.inqDev(3));
    assertFails(XhdiError.INVALID_DRIVE, () -> controller.inqDev(-1));
    assertFails(XhdiError.UNKNOWN_DEVICE, () -> controller.inqTarget(new Target(0, 1)));
  }

  @Test
  void transfersAdvanceTheBufferAndCarryErrorCodes() throws IOException {
    MemoryDisk disk = new MemoryDisk(4096);
    Attachment attachment = controller.attach(disk);
    Medium medium = medium(attachment);
    ByteBuffer buffer = sector();
    controller.write(medium, 7, buffer);
    assertThat(buffer.remaining()).isZero();
    assertThat(contents(disk, 7, 1)).isEqualTo(noise(512, 1));
    assertFails(XhdiError.OUT_OF_RANGE, () -> controller.read(medium, 8, sector()));
    disk.setReadOnly(true);
    assertThat(flags(attachment)).contains(Flag.WRITE_PROTECTED);
    assertFails(XhdiError.WRITE_PROTECTED, () -> controller.write(medium, 0, sector()));
  }

  @Test
  void aPlainFailureOfADiskGetsACodeAndKeepsItsCause() throws IOException {
    Disk full =
        new ForwardingDisk(new MemoryDisk(4096)) {
          @Override
          public void write(long sector, ByteBuffer buffer) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    Medium medium = medium(controller.attach(full));
    assertFails(XhdiError.WRITE_ERROR, () -> controller.write(medium, 3, sector()));
    assertThatThrownBy(() -> controller.write(medium, 3, sector()))
        .hasMessage("cannot write at sector 3: No space left on device");
  }

  @Test
  void anUnreadableTableLeavesTheWholeDiskReachable() throws IOException {
    FaultyDisk disk = new FaultyDisk(partitioned(1));
    disk.badSectors(0, 1);
    Attachment attachment = controller.attach(disk);
    assertThat(attachment.table().damage().orElseThrow()).contains("sector 0");
    assertThat(controller.inqDev(attachment.wholeDrive()).size()).isEqualTo(100);
  }

  @Test
  void numbersAreReusedButAnOldMediumNeverReachesTheNewDisk() throws IOException {
    List<Attachment> all = new ArrayList<>();
    for (int count = 0; count < 50; count++) {
      all.add(controller.attach(partitioned(1)));
    }
    assertThat(controller.drvMap().cardinality()).isEqualTo(100);
    Attachment old = all.get(3);
    Medium stale = medium(old);
    old.detach();
    assertFails(XhdiError.UNKNOWN_DEVICE, () -> controller.flush(stale));
    assertFails(XhdiError.INVALID_DRIVE, () -> controller.inqDev(6));

    Attachment next = controller.attach(partitioned(2));
    old.detach();
    assertThat(next.target()).isEqualTo(old.target());
    assertThat(List.of(next.drive(0), next.drive(1), next.drive(2))).containsExactly(6, 7, 100);
    assertFails(XhdiError.MEDIUM_CHANGED, () -> controller.write(stale, 0, sector()));
  }

  @Test
  void aReservedDeviceObeysOnlyItsKey() throws IOException {
    Attachment disk = controller.attachRemovable(partitioned(0));
    Target target = disk.target();
    int key = controller.reserve(target);
    assertThat(flags(disk)).contains(Flag.RESERVED);
    assertFails(XhdiError.RESERVED, () -> controller.reserve(target));
    assertFails(XhdiError.RESERVED, () -> controller.lock(target, true, NO_KEY));
    assertFails(XhdiError.RESERVED, () -> controller.stop(target, true, key + 1));
    assertFails(XhdiError.RESERVED, () -> controller.eject(target, true, NO_KEY));
    assertFails(XhdiError.RESERVED, () -> controller.release(target, key + 1));
    controller.lock(target, true, key);
    controller.release(target, key);
    assertThat(flags(disk)).contains(Flag.LOCKED).doesNotContain(Flag.RESERVED);
  }

  @Test
  void aTransferStartsAStoppedMotor() throws IOException {
    Attachment disk = controller.attach(partitioned(0));
    controller.stop(disk.target(), true, NO_KEY);
    assertThat(flags(disk)).contains(Flag.STOPPED);
    controller.read(medium(disk), 0, sector());
    assertThat(flags(disk)).doesNotContain(Flag.STOPPED);
  }

  @Test
  void aFixedMediumCannotBeLockedEjectedOrExchanged() {
    Attachment disk = controller.attach(partitioned(0));
    assertFails(XhdiError.INVALID_FUNCTION, () -> controller.lock(disk.target(), true, NO_KEY));
    assertFails(XhdiError.INVALID_FUNCTION, () -> controller.eject(disk.target(), true, NO_KEY));
    assertFails(XhdiError.INVALID_FUNCTION, () -> disk.insert(partitioned(1)));
  }

  @Test
  void aLockedMediumLeavesOnlyByForce() throws IOException {
    Attachment drive = controller.attachRemovable(partitioned(0));
    Medium first = medium(drive);
    controller.lock(drive.target(), true, NO_KEY);
    assertFails(XhdiError.REMOVAL_PREVENTED, () -> controller.eject(drive.target(), true, NO_KEY));
    assertFails(XhdiError.REMOVAL_PREVENTED, () -> drive.insert(partitioned(1)));
    MemoryDisk second = new MemoryDisk(4096);
    drive.forceInsert(second);
    assertFails(XhdiError.MEDIUM_CHANGED, () -> controller.write(first, 0, sector()));
    assertThat(second.toByteArray()).containsOnly(0);
  }

  @Test
  void anEmptyDeviceIsNotReadyAndLoadingGivesANewMedium() throws IOException {
    Attachment drive = controller.attachRemovable(partitioned(1));
    Medium first = medium(drive);
    controller.eject(drive.target(), true, NO_KEY);
    Medium none = medium(drive);
    assertThat(none).isNotEqualTo(first);
    assertFails(XhdiError.NOT_READY, () -> controller.read(none, 0, sector()));
    assertFails(XhdiError.NOT_READY, () -> controller.inqDev(drive.drive(1)));
    assertFails(XhdiError.NOT_READY, () -> controller.getCapacity(drive.target()));
    controller.eject(drive.target(), false, NO_KEY);
    assertFails(XhdiError.MEDIUM_CHANGED, () -> controller.read(first, 0, sector()));
    assertFails(XhdiError.MEDIUM_CHANGED, () -> controller.read(none, 0, sector()));
    assertThat(controller.inqDev(drive.drive(1)).start()).isEqualTo(2);
  }

  @Test
  void aDeviceKeepsItsNumbersThroughAMediumWithFewerPartitions() throws IOException {
    Attachment drive = controller.attachRemovable(partitioned(2));
    drive.insert(partitioned(0));
    assertThat(controller.drvMap().stream()).containsExactly(0);
    assertFails(XhdiError.INVALID_DRIVE, () -> controller.inqDev(2));
    assertThat(controller.attach(partitioned(0)).wholeDrive()).isEqualTo(3);
    drive.insert(partitioned(3));
    assertThat(List.of(drive.drive(1), drive.drive(2), drive.drive(3))).containsExactly(1, 2, 4);
  }

  @Test
  void mediumChangedReadsTheTableAgain() throws IOException {
    MemoryDisk disk = partitioned(0);
    Attachment attachment = controller.attach(disk);
    Medium before = medium(attachment);
    disk.write(0, ByteBuffer.wrap(partitioned(3).toByteArray()));
    controller.mediumChanged(attachment.target());
    assertThat(attachment.table().partitions()).hasSize(3);
    assertFails(XhdiError.MEDIUM_CHANGED, () -> controller.force(before));
  }
}

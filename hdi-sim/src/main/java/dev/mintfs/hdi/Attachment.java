package dev.mintfs.hdi;

import dev.mintfs.hdi.controller.TargetDevice;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.XhdiException;

/**
 * A device on a {@link DiskController}. The whole disk is always a drive, whatever its table says:
 * unpartitioned volumes often carry stale table entries, and only a file system driver can tell.
 * Drive numbers stay the same when the medium changes.
 */
public final class Attachment {
  private final DiskController controller;
  private final TargetDevice device;

  Attachment(DiskController controller, TargetDevice device) {
    this.controller = controller;
    this.device = device;
  }

  /** Returns the device's address. */
  public Target target() {
    return device.target();
  }

  /** Returns the drive that covers the whole disk. */
  public int wholeDrive() {
    return drive(0);
  }

  /**
   * Returns the drive of a partition.
   *
   * @param partition a {@link Partition#number}, or 0 for the whole disk
   * @throws IndexOutOfBoundsException if the table has no such partition
   */
  public int drive(int partition) {
    return controller.drive(device, partition);
  }

  /**
   * Returns the table as of the last attach, insert or {@link DiskController#mediumChanged}. One
   * that could not be read has no partitions and says why in {@link PartitionTable#damage}.
   */
  public PartitionTable table() {
    return device.stay().table();
  }

  /**
   * Puts a medium into a removable device, in place of any that is there. The old disk is not
   * closed.
   *
   * @throws XhdiException if the device is fixed or the old medium is locked in
   */
  public void insert(Disk disk) throws XhdiException {
    controller.insert(device, disk, false);
  }

  /** Inserts a medium even if the old one is locked in, as a user of a floppy drive can. */
  public void forceInsert(Disk disk) throws XhdiException {
    controller.insert(device, disk, true);
  }

  /**
   * Takes the device off the controller, which may give its address and drive numbers to another.
   * The disk is not closed. A second call does nothing.
   */
  public void detach() {
    controller.detach(device);
  }
}

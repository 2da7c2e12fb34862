package dev.mintfs.hdi.sim;

import dev.mintfs.hdi.Disk;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;

/** Refuses a caller's mistakes at once, before they can pass for failures of the disk below. */
final class Bounds {
  private Bounds() {}

  static void checkRead(Disk disk, long sector, ByteBuffer buffer) throws XhdiException {
    if (buffer.isReadOnly()) {
      throw new ReadOnlyBufferException();
    }
    check(disk, sector, buffer.remaining());
  }

  static void checkWrite(Disk disk, long sector, ByteBuffer buffer) throws XhdiException {
    if (disk.isReadOnly()) {
      throw new XhdiException(XhdiError.WRITE_PROTECTED, "the disk is read-only");
    }
    check(disk, sector, buffer.remaining());
  }

  private static void check(Disk disk, long sector, int bytes) throws XhdiException {
    int size = disk.sectorSize();
    if (bytes % size != 0) {
      throw new IllegalArgumentException(
          bytes + " bytes are not a whole number of " + size + "-byte sectors");
    }
    long end = disk.sectors();
    if (sector < 0 || sector > end - bytes / size) {
      long outside = sector < 0 ? sector : Math.max(sector, end);
      throw new XhdiException(
          XhdiError.OUT_OF_RANGE,
          "sector " + outside + " is outside the disk, which has " + end + " sectors");
    }
  }
}

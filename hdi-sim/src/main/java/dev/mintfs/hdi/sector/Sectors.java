package dev.mintfs.hdi.sector;

import dev.mintfs.hdi.Disk;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ReadOnlyBufferException;

/** The rules for sector sizes and ranges that all disks share. */
public final class Sectors {
  public static final int MIN_SIZE = 512;
  public static final int MAX_SIZE = 4096;

  private Sectors() {}

  public static boolean isSize(int size) {
    return size >= MIN_SIZE && size <= MAX_SIZE && Integer.bitCount(size) == 1;
  }

  public static int checkSize(int size) {
    if (!isSize(size)) {
      throw new IllegalArgumentException("a sector has 512, 1024, 2048 or 4096 bytes, not " + size);
    }
    return size;
  }

  /** Returns how many sectors a new disk of this many bytes has. */
  public static long in(long bytes, int sectorSize) {
    if (bytes < 0 || bytes % sectorSize != 0) {
      throw new IllegalArgumentException(
          "a size of " + bytes + " bytes is not a whole number of " + sectorSize + "-byte sectors");
    }
    return bytes / sectorSize;
  }

  /** Checks that a transfer lies on the disk, and returns its length in sectors. */
  public static int checkRange(Disk disk, long sector, ByteBuffer buffer) throws XhdiException {
    int size = disk.sectorSize();
    if ((buffer.remaining() & (size - 1)) != 0) {
      throw new IllegalArgumentException(
          buffer.remaining() + " bytes are not a whole number of " + size + "-byte sectors");
    }
    int count = buffer.remaining() >> Integer.numberOfTrailingZeros(size);
    long end = disk.sectors();
    if (sector < 0 || sector > end - count) {
      throw new XhdiException(
          XhdiError.OUT_OF_RANGE,
          "sector "
              + (sector < 0 ? sector : Math.max(sector, end))
              + " is outside the disk, which has "
              + end
              + " sectors");
    }
    return count;
  }

  /** As {@link #checkRange}, for a layer that must not take a read-only buffer for a bad disk. */
  public static int checkRead(Disk disk, long sector, ByteBuffer buffer) throws XhdiException {
    if (buffer.isReadOnly()) {
      throw new ReadOnlyBufferException();
    }
    return checkRange(disk, sector, buffer);
  }

  /** As {@link #checkRange}, and checks that the disk can be written. */
  public static int checkWrite(Disk disk, long sector, ByteBuffer buffer) throws XhdiException {
    if (disk.isReadOnly()) {
      throw new XhdiException(XhdiError.WRITE_PROTECTED, "the disk is read-only");
    }
    return checkRange(disk, sector, buffer);
  }

  /** Reads sectors into a new little-endian buffer. */
  public static ByteBuffer read(Disk disk, long sector, int count) throws IOException {
    ByteBuffer buffer = blank(disk, count);
    disk.read(sector, buffer);
    return buffer.clear();
  }

  /** Returns a little-endian buffer of zeroed sectors. */
  public static ByteBuffer blank(Disk disk, int count) {
    return ByteBuffer.allocate(count * disk.sectorSize()).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Reads bytes from anywhere into a new little-endian buffer. Those outside the disk are zero, so
   * that a search for signatures needs no range checks.
   */
  public static ByteBuffer peek(Disk disk, long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    int size = disk.sectorSize();
    if (position >= 0 && position < disk.sizeInBytes()) {
      int present = (int) Math.min(length, disk.sizeInBytes() - position);
      int skip = (int) (position % size);
      bytes.put(0, read(disk, position / size, (skip + present + size - 1) / size), skip, present);
    }
    return bytes;
  }

  /** Returns whether a buffer holds these ISO 8859-1 characters at an index. */
  public static boolean holds(ByteBuffer bytes, int at, String signature) {
    for (int i = 0; i < signature.length(); i++) {
      if (bytes.get(at + i) != (byte) signature.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}

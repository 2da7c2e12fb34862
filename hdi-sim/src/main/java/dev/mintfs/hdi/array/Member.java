package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A disk that was given for an array. Positions count from the start of its data, and transfers
 * leave their buffers as they are.
 */
final class Member {
  final Disk disk;

  /** As it was last read or written. */
  Superblock superblock;

  /** Why it is not believed; null while it is. */
  @Nullable String objection;

  /** Whether a read has failed. What it does deliver is right, since it has missed no write. */
  volatile boolean hasBadSectors;

  private NavigableMap<Long, Long> badRuns = new TreeMap<>();

  Member(Disk disk, Superblock superblock) {
    this.disk = disk;
    this.superblock = superblock;
  }

  void loadBadRuns() throws IOException {
    if (superblock instanceof SuperblockV1 modern) {
      badRuns = modern.badRuns(disk);
    }
  }

  /** Returns the superblock, given that it is of a version that we write. */
  SuperblockV1 writable() {
    return (SuperblockV1) superblock;
  }

  void store(SuperblockV1 next) throws IOException {
    next.writeTo(disk);
    disk.force();
    superblock = next;
  }

  long extent() {
    return superblock.shape().extent(superblock.dataSize());
  }

  boolean isCutShort() {
    return superblock.dataOffset() + extent() > disk.sizeInBytes();
  }

  void read(long position, ByteBuffer buffer) throws IOException {
    long start = superblock.dataOffset() + position;
    try {
      Map.Entry<Long, Long> bad = badRuns.lowerEntry(start + buffer.remaining());
      if (bad != null && bad.getValue() > start) {
        long sector = Math.max(start, bad.getKey()) / disk.sectorSize();
        throw new IOException("sector " + sector + " is listed as bad");
      }
      disk.read(start / disk.sectorSize(), buffer.duplicate());
    } catch (IOException e) {
      if (isChange(e)) {
        throw e;
      }
      hasBadSectors = true;
      throw blamed(XhdiError.READ_ERROR, e);
    }
  }

  void write(long position, ByteBuffer buffer) throws IOException {
    try {
      disk.write((superblock.dataOffset() + position) / disk.sectorSize(), buffer.duplicate());
    } catch (IOException e) {
      throw blamed(XhdiError.WRITE_ERROR, e);
    }
  }

  /** Returns whether somebody else has written to the disk, so that no other can stand in. */
  static boolean isChange(IOException failure) {
    return failure instanceof XhdiException coded && coded.error() == XhdiError.MEDIUM_CHANGED;
  }

  /** The cache reports the cause of a coded failure, so that has to name the member too. */
  private XhdiException blamed(XhdiError error, IOException failure) {
    String message = disk.name() + ": " + failure.getMessage();
    return new XhdiException(error, message, new IOException(message, failure));
  }
}

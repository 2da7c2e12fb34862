package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.kernel.AttachedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Looks for anything but zeros in a range of a disk, with bounded work.
 *
 * <p>It skips the holes of a sparse file and reads the rest, up to a budget. What then remains is
 * sampled where partitioners start volumes, and read at its end, where tables and arrays keep their
 * records.
 */
final class DataSearch {
  static final long NONE = -1;

  private static final long MIB = 1 << 20;
  private static final long BUDGET = 256 * MIB;

  /** What is read before the host is asked for the next hole, which takes about as long. */
  private static final long STRETCH = 4 * MIB;

  private static final long TAIL = 16 * MIB;
  private static final int SAMPLES = 1 << 14;
  private static final int SAMPLE_BYTES = 8 << 10;
  private static final int CHUNK_BYTES = 64 << 10;

  private final AttachedDisk attached;
  private final Disk disk;
  private final long end;
  private final ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES);
  private final ByteBuffer zeros = ByteBuffer.allocate(CHUNK_BYTES);
  private long budget = BUDGET;

  /** Prepares a search that ends before a byte. Every position is the start of a sector. */
  DataSearch(AttachedDisk attached, long end) {
    this.attached = attached;
    this.disk = attached.disk();
    this.end = Math.min(end, disk.sizeInBytes());
  }

  /** Returns the position of the next sector with data, or {@link #NONE}. */
  long next(long from) throws IOException {
    long at = from;
    while (at < end && budget > 0) {
      long found = scan(at, STRETCH);
      budget -= found == NONE ? STRETCH : found - at;
      if (found != NONE) {
        return found;
      }
      at += STRETCH;
      if (end - at > STRETCH) {
        at = attached.skipHole(at);
      }
    }
    long tail = Math.max(at, end - TAIL);
    long found = sample(at, tail);
    return found != NONE ? found : scan(tail, TAIL);
  }

  /** Partitions have round sizes, and the first starts at 1 MiB. */
  private long sample(long from, long to) throws IOException {
    long stride = MIB;
    while (end / stride > SAMPLES) {
      stride *= 2;
    }
    for (long at = (from + MIB - 1) / MIB * MIB; at < to; ) {
      long found = scan(at, SAMPLE_BYTES);
      if (found != NONE) {
        return found;
      }
      at += at % stride == 0 ? MIB : stride - at % stride;
    }
    return NONE;
  }

  private long scan(long from, long bytes) throws IOException {
    int sector = disk.sectorSize();
    long to = Math.min(end, from + bytes);
    for (long at = from; at < to; at += CHUNK_BYTES) {
      int length = (int) Math.min(CHUNK_BYTES, to - at);
      disk.read(at / sector, chunk.clear().limit(length));
      int index = chunk.flip().mismatch(zeros.limit(length));
      if (index >= 0) {
        return at + index - index % sector;
      }
    }
    return NONE;
  }
}

package dev.mintfs.hdi;

import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A layer that fails on request, with the error codes of a real disk. A transfer that meets a bad
 * sector completes the sectors before it; other failed transfers move nothing.
 */
public final class FaultyDisk extends ForwardingDisk {
  private record Patch(long start, long end, boolean reads, boolean writes) {}

  private final List<Patch> patches = new ArrayList<>();
  private long transfers;
  private long failures;

  /** The values of {@code transfers} that fail, inclusive. */
  private long firstDoomed;

  private long lastDoomed;
  private int failingReads;
  private int failingWrites;
  private int failingFlushes;

  /** Sectors that the next write stores before it fails, or -1. */
  private int shortWrite = -1;

  /** Stacks the layer, without faults, on a disk. */
  public FaultyDisk(Disk below) {
    super(below);
  }

  /** Makes sectors fail to read and to write. */
  public synchronized void badSectors(long start, long count) {
    patches.add(new Patch(start, start + count, true, true));
  }

  /** Makes sectors fail to read. */
  public synchronized void badForReading(long start, long count) {
    patches.add(new Patch(start, start + count, true, false));
  }

  /** Makes sectors fail to write. */
  public synchronized void badForWriting(long start, long count) {
    patches.add(new Patch(start, start + count, false, true));
  }

  /** Fails one read or write: the {@code nth} from now, where 1 is the next. */
  public synchronized void failTransfer(long nth) {
    firstDoomed = transfers + nth;
    lastDoomed = firstDoomed;
  }

  /** Fails every read and write from the {@code nth} from now on, as a disk that has died. */
  public synchronized void failFromTransfer(long nth) {
    firstDoomed = transfers + nth;
    lastDoomed = Long.MAX_VALUE;
  }

  /** Fails this many reads. */
  public synchronized void failNextReads(int count) {
    failingReads = count;
  }

  /** Fails this many writes. */
  public synchronized void failNextWrites(int count) {
    failingWrites = count;
  }

  /** Fails this many flushes or forces. */
  public synchronized void failNextFlushes(int count) {
    failingFlushes = count;
  }

  /** Makes the next write fail after storing this many sectors, or all but its last if fewer. */
  public synchronized void shortNextWrite(int sectors) {
    shortWrite = sectors;
  }

  /** Takes away all faults. */
  public synchronized void heal() {
    patches.clear();
    lastDoomed = 0;
    failingReads = 0;
    failingWrites = 0;
    failingFlushes = 0;
    shortWrite = -1;
  }

  /** Returns the number of reads and writes so far, failed ones included. */
  public synchronized long transfers() {
    return transfers;
  }

  /** Returns the number of calls that this layer has failed. */
  public synchronized long failures() {
    return failures;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    int good = failsAfter(sector, Sectors.checkRange(this, sector, buffer), false);
    if (good < 0) {
      super.read(sector, buffer);
      return;
    }
    if (good > 0) {
      super.read(sector, take(buffer, good));
    }
    throw new XhdiException(XhdiError.READ_ERROR, "cannot read sector " + (sector + good));
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    int good = failsAfter(sector, Sectors.checkWrite(this, sector, buffer), true);
    if (good < 0) {
      super.write(sector, buffer);
      return;
    }
    if (good > 0) {
      super.write(sector, take(buffer, good));
    }
    throw new XhdiException(XhdiError.WRITE_ERROR, "cannot write sector " + (sector + good));
  }

  @Override
  public void flush() throws IOException {
    checkFlush();
    super.flush();
  }

  @Override
  public void force() throws IOException {
    checkFlush();
    super.force();
  }

  /** Returns how many sectors of a transfer succeed before it fails, or -1 if it does not. */
  private synchronized int failsAfter(long sector, int count, boolean write) {
    transfers++;
    long good = Long.MAX_VALUE;
    if (transfers >= firstDoomed && transfers <= lastDoomed) {
      good = 0;
    } else if (write && failingWrites > 0) {
      failingWrites--;
      good = 0;
    } else if (!write && failingReads > 0) {
      failingReads--;
      good = 0;
    } else if (write && shortWrite >= 0 && count > 0) {
      good = Math.min(shortWrite, count - 1);
      shortWrite = -1;
    }
    for (Patch patch : patches) {
      long first = Math.max(sector, patch.start);
      if ((write ? patch.writes : patch.reads) && first < Math.min(sector + count, patch.end)) {
        good = Math.min(good, first - sector);
      }
    }
    if (good == Long.MAX_VALUE) {
      return -1;
    }
    failures++;
    return (int) good;
  }

  private synchronized void checkFlush() throws XhdiException {
    if (failingFlushes > 0) {
      failingFlushes--;
      failures++;
      throw new XhdiException(XhdiError.WRITE_ERROR, "cannot flush the disk");
    }
  }

  private ByteBuffer take(ByteBuffer buffer, int sectors) {
    ByteBuffer part = buffer.slice(buffer.position(), sectors * sectorSize());
    buffer.position(buffer.position() + part.capacity());
    return part;
  }
}

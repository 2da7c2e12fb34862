package dev.mintfs.cache;

import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheUnit.Place;
import dev.mintfs.cache.Loader.Purpose;
import dev.mintfs.cache.Pins.Pin;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Moves runs of blocks between a caller's buffer and a drive. Short runs are cached; long ones
 * bypass the cache and only keep it in agreement.
 */
final class LargeTransfers {
  private static final Comparator<CacheUnit> BY_OFFSET = (a, b) -> Long.compare(a.offset, b.offset);

  private final UnitPool pool;
  private final Loader loader;
  private final Modifications modifications;
  private final ReadAhead readAhead;
  private final long maxCachedRun;

  LargeTransfers(
      UnitPool pool,
      Loader loader,
      Modifications modifications,
      ReadAhead readAhead,
      int maxCachedRun) {
    this.pool = pool;
    this.loader = loader;
    this.modifications = modifications;
    this.readAhead = readAhead;
    this.maxCachedRun = Math.min(maxCachedRun, pool.budget / 8);
  }

  /** Fills {@code buffer}, whose position is 0. */
  void read(HeldDrive drive, long offset, int blockSize, ByteBuffer buffer) throws MintException {
    long end = offset + buffer.limit();
    boolean cache = buffer.limit() <= maxCachedRun;
    List<CacheUnit> known = new ArrayList<>();
    List<CacheUnit> fresh = new ArrayList<>();
    List<CacheUnit> along = List.of();
    Pin pin = pool.pins.current();
    synchronized (pool) {
      boolean progress = false;
      long missing = buffer.limit();
      for (CacheUnit unit : loader.settledUnits(drive, offset, end)) {
        if (unit.hasContents()) {
          // An array stays intact after eviction, so the unit needs no lock while it is copied.
          known.add(unit);
          missing -= Math.min(end, unit.end()) - Math.max(offset, unit.offset);
          progress |= loader.use(unit, pin);
        }
      }
      pool.counters.misses += Math.max(0, (missing + blockSize - 1) / blockSize);
      for (long at = offset; cache && missing > 0 && at < end; at += blockSize) {
        if (drive.overlaps.within(at, at + blockSize).isEmpty() && pool.makeRoom(blockSize)) {
          fresh.add(Loads.start(drive, at, blockSize));
        }
      }
      if (cache && known.isEmpty()) {
        along = readAhead.takeAlong(drive, end, blockSize);
      }
      if (cache && (progress || missing > 0)) {
        readAhead.observe(drive, offset, buffer.limit() / blockSize, blockSize);
      }
    }
    boolean read = false;
    try {
      if (along.isEmpty()) {
        assemble(drive, offset, known, buffer);
      } else {
        readAhead.readAlong(drive, offset, buffer.slice(), along);
      }
      Loads.fill(fresh, buffer, offset);
      read = true;
    } finally {
      Loads.finishAll(pool, fresh, read, Place.POLICY);
    }
    readAhead.dispatch();
  }

  /** Writes {@code buffer}, whose position is 0. */
  void write(HeldDrive drive, long offset, int blockSize, ByteBuffer buffer) throws MintException {
    drive.checkWritable();
    if (buffer.limit() > maxCachedRun) {
      writeDirectly(drive, offset, buffer);
      return;
    }
    try {
      for (int at = 0; at < buffer.limit(); at += blockSize) {
        CacheUnit unit = loader.acquire(drive, offset + at, blockSize, Purpose.OVERWRITE);
        buffer.get(at, unit.bytes);
        modifications.mark(unit, 0);
      }
    } finally {
      pool.pins.current().release();
    }
  }

  /** Takes what the units have from them, and each gap between them from the device. */
  private static void assemble(
      HeldDrive drive, long offset, List<CacheUnit> known, ByteBuffer buffer) throws MintException {
    known.sort(BY_OFFSET);
    int done = 0;
    for (CacheUnit unit : known) {
      int start = (int) Math.max(done, unit.offset - offset);
      int end = (int) Math.min(buffer.limit(), unit.end() - offset);
      if (start > done) {
        drive.port.read(offset + done, buffer.slice(done, start - done));
      }
      if (end > start) {
        buffer.put(start, unit.bytes, (int) (offset + start - unit.offset), end - start);
        done = end;
      }
    }
    if (done < buffer.limit()) {
      drive.port.read(offset + done, buffer.slice(done, buffer.limit() - done));
    }
  }

  private void writeDirectly(HeldDrive drive, long offset, ByteBuffer buffer) throws MintException {
    long end = offset + buffer.limit();
    boolean written = false;
    drive.writeBack.lock.lock();
    try {
      drive.checkWritable();
      drive.abandoned = false;
      drive.writeBack.writeDirectly(offset, buffer.duplicate());
      written = true;
    } finally {
      synchronized (pool) {
        for (CacheUnit unit : drive.overlaps.within(offset, end)) {
          if (written && unit.offset >= offset && unit.end() <= end) {
            drive.queue.discard(unit);
          }
          // After a failure nobody knows what the disk holds, so clean units go if they can.
          unit.stale = true;
          if (!pool.tryEvict(unit) && written) {
            Overlaps.overwrite(unit, buffer, offset);
          }
        }
      }
      drive.writeBack.lock.unlock();
    }
  }
}

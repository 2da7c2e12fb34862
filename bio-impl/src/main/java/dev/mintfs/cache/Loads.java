package dev.mintfs.cache;

import dev.mintfs.cache.CacheUnit.Place;
import dev.mintfs.cache.CacheUnit.State;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The start and end of reading into units. A unit enters the cache before its read, so that other
 * threads wait for that read, and so that a write to its sectors can mark it as stale.
 */
final class Loads {
  private Loads() {}

  /** Makes a unit that must get a {@link #finish}. Needs the pool's monitor. */
  static CacheUnit start(HeldDrive drive, long offset, int size) {
    CacheUnit unit = drive.pool.create(drive, offset, size, State.LOADING);
    drive.loading++;
    return unit;
  }

  /** Ends a load, and returns whether the unit stays. Needs the pool's monitor. */
  static boolean finish(CacheUnit unit, boolean read, Place place) {
    UnitPool pool = unit.drive.pool;
    unit.drive.loading--;
    pool.signalLoad();
    if (!read || unit.stale || unit.state != State.LOADING) {
      pool.drop(unit);
      return false;
    }
    if (unit.overlapped) {
      unit.shared = unit.bytes.clone();
    }
    pool.move(unit, place);
    unit.state = place == Place.PREFETCHED ? State.PREFETCHED : State.READY;
    return true;
  }

  /** Copies units' bytes out of a buffer that holds the drive's bytes from {@code offset}. */
  static void fill(List<CacheUnit> units, ByteBuffer buffer, long offset) {
    for (CacheUnit unit : units) {
      buffer.get((int) (unit.offset - offset), unit.bytes);
    }
  }

  /** Ends the loads of several units of a pool. */
  static void finishAll(UnitPool pool, List<CacheUnit> units, boolean read, Place place) {
    if (!units.isEmpty()) {
      synchronized (pool) {
        for (CacheUnit unit : units) {
          finish(unit, read, place);
        }
      }
    }
  }
}

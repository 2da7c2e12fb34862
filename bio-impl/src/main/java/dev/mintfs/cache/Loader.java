package dev.mintfs.cache;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheUnit.Place;
import dev.mintfs.cache.CacheUnit.State;
import dev.mintfs.cache.Pins.Pin;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves the requests for a unit that are no plain hit. */
final class Loader {
  /** What a unit is wanted for. */
  enum Purpose {
    READ,
    /** The caller sets all bytes, so nothing is read. */
    OVERWRITE,
    /** The unit will be resident, so it needs no room. */
    RESIDENT
  }

  private final UnitPool pool;
  private final LazyWriter writer;
  private final ReadAhead readAhead;

  Loader(UnitPool pool, LazyWriter writer, ReadAhead readAhead) {
    this.pool = pool;
    this.writer = writer;
    this.readAhead = readAhead;
  }

  /** Returns the unit, pinned for this thread. */
  CacheUnit acquire(HeldDrive drive, long offset, int size, Purpose purpose) throws MintException {
    Pin pin = pool.pins.current();
    pin.release();
    boolean mayExceedBudget = false;
    while (true) {
      CacheUnit unit;
      List<CacheUnit> sources = List.of();
      List<CacheUnit> along = List.of();
      boolean mustRead = false;
      boolean pressed;
      synchronized (pool) {
        List<CacheUnit> others = settledUnits(drive, offset, offset + size);
        unit = cached(drive, offset, size, purpose);
        if (unit != null) {
          if (use(unit, pin)) {
            readAhead.observe(drive, offset, 1, size);
          }
        } else if (hasRoom(size, purpose, others, mayExceedBudget)) {
          mustRead = purpose != Purpose.OVERWRITE;
          unit = mustRead ? startLoad(drive, offset, size) : blank(drive, offset, size);
          sources = overlap(unit, others);
          if (purpose == Purpose.READ) {
            along = readAhead.takeAlong(drive, unit.end(), size);
            readAhead.observe(drive, offset, 1, size);
          }
        }
        if (unit != null) {
          pin.setWithoutFence(unit.serial);
        }
        pressed = writer.isPressed();
      }
      if (unit == null) {
        mayExceedBudget = !writer.freeMemory(drive, size);
      } else if (!mustRead || load(unit, sources, along)) {
        readAhead.dispatch();
        if (pressed) {
          writer.relieve(drive);
        }
        return unit;
      }
    }
  }

  /** Returns the unit, pinned for this thread, if it is cached. */
  @Nullable CacheUnit find(HeldDrive drive, long offset, int size) {
    Pin pin = pool.pins.current();
    synchronized (pool) {
      CacheUnit unit = drive.table.get(offset, size);
      // A blank unit does not hold the block, so only its holder gets to see it.
      if (unit == null || !(unit.hasContents() || (unit.state == State.BLANK && unit.isValid()))) {
        pin.release();
        return null;
      }
      use(unit, pin);
      pin.setWithoutFence(unit.serial);
      return unit;
    }
  }

  /**
   * Returns the units in a range, once none of them is loading. Needs the pool's monitor, and
   * releases it while waiting.
   */
  List<CacheUnit> settledUnits(HeldDrive drive, long start, long end) throws MintException {
    while (true) {
      drive.checkUsable();
      List<CacheUnit> units = drive.overlaps.within(start, end);
      boolean loading = false;
      for (int i = 0; i < units.size(); i++) {
        loading |= units.get(i).state == State.LOADING;
      }
      if (!loading) {
        return units;
      }
      pool.awaitLoad();
    }
  }

  /** Counts a hit, and returns whether the unit was read ahead. Needs the pool's monitor. */
  boolean use(CacheUnit unit, Pin pin) {
    pin.hits++;
    if (unit.state != State.PREFETCHED) {
      pool.hitLog.record(unit);
      return false;
    }
    unit.state = State.READY;
    pool.counters.prefetchesUsed++;
    pool.admit(unit);
    return true;
  }

  private @Nullable CacheUnit cached(HeldDrive drive, long offset, int size, Purpose purpose) {
    CacheUnit unit = drive.table.get(offset, size);
    if (unit != null && unit.state == State.BLANK && purpose != Purpose.OVERWRITE) {
      // Its holder may yet fill and mark it. It then overlaps the unit that is read now.
      drive.table.remove(unit);
      return null;
    }
    return unit;
  }

  private boolean hasRoom(int size, Purpose purpose, List<CacheUnit> others, boolean mayExceed)
      throws MintException {
    for (int i = 0; i < others.size(); i++) {
      pool.tryEvict(others.get(i));
    }
    if (purpose == Purpose.RESIDENT || pool.makeRoom(size)) {
      return true;
    }
    if (pool.lockedBytes() + size > pool.budget) {
      throw new MintException(
          ErrorCode.ENOMEM,
          "the cache is full of locked units: "
              + pool.lockedBytes()
              + " of "
              + pool.budget
              + " bytes");
    }
    // What is left is one unit a thread, and changes that cannot be written. Both have bounds.
    return mayExceed;
  }

  private CacheUnit startLoad(HeldDrive drive, long offset, int size) {
    pool.counters.misses++;
    return Loads.start(drive, offset, size);
  }

  private CacheUnit blank(HeldDrive drive, long offset, int size) {
    CacheUnit unit = pool.create(drive, offset, size, State.BLANK);
    pool.admit(unit);
    return unit;
  }

  /** Ties a new unit to the units that still overlap it, and returns those with contents. */
  private static List<CacheUnit> overlap(CacheUnit unit, List<CacheUnit> others) {
    if (others.isEmpty()) {
      return others;
    }
    List<CacheUnit> sources = new ArrayList<>();
    for (CacheUnit other : others) {
      if (other.state != State.GONE) {
        unit.overlapped = true;
        Overlaps.startSharing(other);
        if (other.hasContents()) {
          sources.add(other);
        }
      }
    }
    return sources;
  }

  /** Reads a unit, and returns false if it has to be read again. */
  private boolean load(CacheUnit unit, List<CacheUnit> sources, List<CacheUnit> along)
      throws MintException {
    boolean read = false;
    boolean kept;
    try {
      readAhead.readAlong(unit.drive, unit.offset, ByteBuffer.wrap(unit.bytes), along);
      read = true;
    } finally {
      synchronized (pool) {
        Overlaps.overlay(unit, sources);
        kept = Loads.finish(unit, read, Place.POLICY);
      }
    }
    return kept;
  }
}

package dev.mintfs.cache;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The units that were hit since the last miss, which is when replacement next needs to know.
 *
 * <p>The log is a lock-free stack linked through the units, so it neither allocates nor overflows.
 * A unit is in it once, however often it is hit: while there are no misses, hits write nothing that
 * threads share.
 */
final class HitLog {
  private static final AtomicIntegerFieldUpdater<CacheUnit> LOGGED =
      AtomicIntegerFieldUpdater.newUpdater(CacheUnit.class, "logged");
  private static final AtomicReferenceFieldUpdater<HitLog, CacheUnit> TOP =
      AtomicReferenceFieldUpdater.newUpdater(HitLog.class, CacheUnit.class, "top");

  private final boolean byLastHit;
  private final List<CacheUnit> drained = new ArrayList<>();
  private volatile @Nullable CacheUnit top;

  /** Counts hits without a lock. A lost count only blurs the order of simultaneous hits. */
  private long clock;

  /** With {@code byLastHit}, units come out in the order of their last hits, not their first. */
  HitLog(boolean byLastHit) {
    this.byLastHit = byLastHit;
  }

  void record(CacheUnit unit) {
    if (byLastHit) {
      unit.lastHit = ++clock;
    }
    if (unit.logged == 0 && LOGGED.compareAndSet(unit, 0, 1)) {
      CacheUnit below;
      do {
        below = top;
        unit.nextLogged = below;
      } while (!TOP.compareAndSet(this, below, unit));
    }
  }

  /** Empties the log into a list that is valid until the next call. Needs the pool's monitor. */
  List<CacheUnit> drain() {
    drained.clear();
    CacheUnit unit = top == null ? null : TOP.getAndSet(this, null);
    while (unit != null) {
      drained.add(unit);
      CacheUnit below = unit.nextLogged;
      unit.nextLogged = null;
      if (byLastHit) {
        // Sorting needs keys that hold still, and another thread may hit the unit meanwhile.
        unit.sortKey = unit.lastHit;
      }
      LOGGED.lazySet(unit, 0);
      unit = below;
    }
    Collections.reverse(drained);
    if (byLastHit) {
      drained.sort(Comparator.comparingLong(hit -> hit.sortKey));
    }
    return drained;
  }
}

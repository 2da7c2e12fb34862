package dev.mintfs.cache;

import dev.mintfs.bio.Bio;
import dev.mintfs.cache.replacement.LinkedQueue;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * A drive's changes that are not on disk yet, oldest first. Needs the pool's monitor.
 *
 * <p>This is where ranks become an order. Each change gets a level, and is written only after all
 * changes of lower levels and a flush. The level is the lowest that lies above every waiting change
 * of a lower rank, and not below the unit's own last change. If that is the level which the unit
 * already waits at, the new bytes replace the old; this is the common case, and costs no further
 * write. Otherwise both states are kept and written in turn. Cycles between blocks, which soft
 * updates (McKusick and Ganger, 1999) break by rolling changes back, thus never arise.
 */
final class WriteQueue {
  private final UnitPool pool;
  private final DevicePort port;
  private final InstantSource clock;
  private final LinkedQueue<QueuedChange> changes = new LinkedQueue<>();

  /** For each rank, one more than the highest level given to it since the queue was empty. */
  private final long[] above = new long[Bio.MAX_RANK + 1];

  private long bytes;

  /** The changes whose unit has a newer one. */
  private int superseded;

  WriteQueue(UnitPool pool, DevicePort port, InstantSource clock) {
    this.pool = pool;
    this.port = port;
    this.clock = clock;
  }

  int size() {
    return changes.size();
  }

  long bytes() {
    return bytes;
  }

  /** Returns whether some unit waits to be written in a state that it has since left. */
  boolean holdsEarlierStates() {
    return superseded > 0;
  }

  /** Queues the unit's present bytes. {@code neighbours} are the units that overlap it. */
  QueuedChange add(CacheUnit unit, int rank, List<CacheUnit> neighbours) {
    long level = levelFor(unit, rank, neighbours);
    above[rank] = Math.max(above[rank], level + 1);
    QueuedChange latest = unit.latest;
    if (latest != null && latest.level == level && !latest.taken) {
      System.arraycopy(unit.bytes, 0, latest.bytes, 0, unit.size);
      return latest;
    }
    QueuedChange change = new QueuedChange(unit, level, clock.millis());
    if (latest != null) {
      latest.newer = change;
      change.older = latest;
      superseded++;
    }
    unit.latest = change;
    if (changes.size() == 0) {
      port.holdMedium(true);
    }
    changes.addLast(change);
    account(unit.size);
    return change;
  }

  /**
   * Hands a writer the changes that it wants, which it is shown oldest first, and all that must be
   * written before them. Each comes back through {@link #finish} or {@link #putBack}.
   */
  List<QueuedChange> take(Predicate<QueuedChange> wanted) {
    long top = 0;
    for (QueuedChange change = changes.first(); change != null; change = change.next()) {
      change.taken = wanted.test(change);
      if (change.taken) {
        top = Math.max(top, change.level);
      }
    }
    List<QueuedChange> taken = new ArrayList<>();
    for (QueuedChange change = changes.first(); change != null; change = change.next()) {
      change.taken |= change.level < top;
      if (change.taken) {
        taken.add(change);
      }
    }
    return taken;
  }

  /** Takes back a change that was not written. */
  void putBack(QueuedChange change) {
    change.taken = false;
    QueuedChange newer = change.newer;
    if (newer != null && newer.level == change.level) {
      newer.suspect |= change.suspect;
      finish(change);
    }
  }

  /** Forgets all changes of a unit. Needs the writer lock too. */
  void discard(CacheUnit unit) {
    for (QueuedChange change = unit.latest; change != null; change = unit.latest) {
      finish(change);
    }
  }

  /** Forgets a change that is written or no longer needed. */
  void finish(QueuedChange change) {
    CacheUnit unit = change.unit;
    if (change.older != null) {
      change.older.newer = change.newer;
    }
    if (change.newer != null) {
      change.newer.older = change.older;
    } else {
      unit.latest = change.older;
    }
    if (unit.latest == null) {
      pool.cleaned(unit);
    } else {
      superseded--;
    }
    changes.remove(change);
    account(-unit.size);
    if (changes.size() == 0) {
      Arrays.fill(above, 0);
      port.holdMedium(false);
    }
  }

  private long levelFor(CacheUnit unit, int rank, List<CacheUnit> neighbours) {
    // Starting at the rank leaves room for lower ranks that nobody has used yet, and makes a flush
    // precede every ranked change, even if what it depends on has left the queue.
    long level = rank;
    for (int lower = 0; lower < rank; lower++) {
      level = Math.max(level, above[lower]);
    }
    QueuedChange own = unit.latest;
    if (own != null) {
      level = Math.max(level, own.level);
    }
    for (int i = 0; i < neighbours.size(); i++) {
      QueuedChange other = neighbours.get(i).latest;
      if (other != null) {
        level = Math.max(level, other.taken ? other.level + 1 : other.level);
      }
    }
    return level;
  }

  private void account(int change) {
    bytes += change;
    pool.addQueued(change);
  }
}

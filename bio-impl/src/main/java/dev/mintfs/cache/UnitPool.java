package dev.mintfs.cache;

import dev.mintfs.cache.CacheUnit.Place;
import dev.mintfs.cache.CacheUnit.State;
import dev.mintfs.cache.replacement.LinkedQueue;
import dev.mintfs.cache.replacement.ReplacementPolicy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The memory that all drives share, and eviction from it. Its monitor is the cache's one lock, and
 * every method needs it.
 *
 * <p>Units that were read ahead stay outside the policy until they are asked for, and take at most
 * an eighth of the budget. A dirty victim is set aside until it is written, and then goes first.
 */
final class UnitPool {
  private static final int PREFETCH_SHARE = 8;

  final long budget;
  final Pins pins = new Pins();
  final CacheCounters counters = new CacheCounters();
  final HitLog hitLog;

  private final ReplacementPolicy<CacheUnit> policy;
  private final LinkedQueue<CacheUnit> prefetched = new LinkedQueue<>();
  private final LinkedQueue<CacheUnit> cleaning = new LinkedQueue<>();
  private final LinkedQueue<CacheUnit> cleaned = new LinkedQueue<>();

  /** The victims of one {@link #makeRoom} that turned out to be held. */
  private final List<CacheUnit> reprieved = new ArrayList<>();

  private long unitBytes;
  private long prefetchedBytes;
  private long queuedBytes;
  private long lockedBytes;
  private long lastSerial;
  private int waiters;

  UnitPool(long budget, Policy policy) {
    this.budget = budget;
    this.policy = policy.newReplacement(budget);
    this.hitLog = new HitLog(policy == Policy.LRU);
  }

  long nextSerial() {
    return ++lastSerial;
  }

  long usedBytes() {
    return unitBytes + queuedBytes;
  }

  /** Returns the bytes of all changes that wait to be written. */
  long queuedBytes() {
    return queuedBytes;
  }

  void addQueued(int bytes) {
    queuedBytes += bytes;
  }

  /** Returns the bytes in locked units, as the last {@link #makeRoom} that failed found them. */
  long lockedBytes() {
    return lockedBytes;
  }

  /** Returns whether eviction has passed over a unit that is still dirty. */
  boolean wantsCleaning() {
    return cleaning.size() > 0;
  }

  /** Returns the most bytes that units which were read ahead may take. */
  long prefetchLimit() {
    return budget / PREFETCH_SHARE;
  }

  /** Makes a unit, whether or not there is room. */
  CacheUnit create(HeldDrive drive, long offset, int size, State state) {
    CacheUnit unit = new CacheUnit(drive, offset, size, nextSerial(), state);
    drive.table.add(unit);
    drive.overlaps.add(unit);
    unitBytes += size;
    return unit;
  }

  /** Hands a unit that was asked for to the policy. */
  void admit(CacheUnit unit) {
    catchUp();
    move(unit, Place.POLICY);
  }

  /** Puts a unit in another list. */
  void move(CacheUnit unit, Place place) {
    switch (unit.place) {
      case NONE -> {}
      case POLICY -> policy.remove(unit);
      case PREFETCHED -> {
        prefetched.remove(unit);
        prefetchedBytes -= unit.size;
      }
      case CLEANING -> cleaning.remove(unit);
      case CLEANED -> cleaned.remove(unit);
      case RESIDENT -> unitBytes += unit.size;
    }
    unit.place = place;
    switch (place) {
      case NONE -> {}
      case POLICY -> policy.add(unit);
      case PREFETCHED -> {
        prefetched.addLast(unit);
        prefetchedBytes += unit.size;
      }
      case CLEANING -> cleaning.addLast(unit);
      case CLEANED -> cleaned.addLast(unit);
      case RESIDENT -> unitBytes -= unit.size;
    }
  }

  /** Counts a unit's residencies up or down, and returns the new count. */
  synchronized int addResidents(CacheUnit unit, int change) {
    int count = unit.residents + change;
    if (count < 0) {
      throw new IllegalStateException(unit + " is not resident");
    }
    unit.residents = count;
    if (unit.state != State.GONE) {
      move(unit, count > 0 ? Place.RESIDENT : Place.POLICY);
    }
    return count;
  }

  /** Notes that a unit's last change has left the queue. */
  void cleaned(CacheUnit unit) {
    if (unit.place == Place.CLEANING) {
      move(unit, Place.CLEANED);
    }
  }

  /** Tells the policy of the hits since the last call. */
  void catchUp() {
    List<CacheUnit> hits = hitLog.drain();
    for (int i = 0; i < hits.size(); i++) {
      CacheUnit unit = hits.get(i);
      if (unit.place == Place.POLICY) {
        policy.touch(unit);
      } else if (unit.place == Place.CLEANING || unit.place == Place.CLEANED) {
        move(unit, Place.POLICY);
      }
    }
    hits.clear();
  }

  /** Evicts until {@code bytes} more fit, and returns whether they do. Writes nothing. */
  boolean makeRoom(int bytes) {
    catchUp();
    lockedBytes = 0;
    while (usedBytes() + bytes > budget) {
      CacheUnit victim = nextVictim();
      if (victim == null) {
        break;
      }
      if (victim.state == State.PREFETCHED) {
        victim.drive.runs.backOff();
      }
      if (tryEvict(victim)) {
        counters.evictions++;
      } else if (victim.isDirty() && !victim.isLocked()) {
        move(victim, Place.CLEANING);
      } else {
        lockedBytes += victim.isLocked() ? victim.size : 0;
        reprieved.add(victim);
      }
    }
    for (int i = 0; i < reprieved.size(); i++) {
      move(reprieved.get(i), Place.POLICY);
    }
    reprieved.clear();
    return usedBytes() + bytes <= budget;
  }

  /** Drops a unit unless it is dirty, loading or held, and returns whether it did. */
  boolean tryEvict(CacheUnit unit) {
    State state = unit.state;
    if (unit.isDirty() || unit.residents > 0 || state == State.LOADING) {
      return false;
    }
    unit.state = State.GONE;
    // Pins come first: a thread locks a unit before it moves its pin on.
    if (pins.hold(unit) || unit.isLocked()) {
      unit.state = state;
      return false;
    }
    unlink(unit);
    return true;
  }

  /** Takes a clean unit out of the cache, whoever holds it. */
  void drop(CacheUnit unit) {
    if (unit.state != State.GONE) {
      unit.state = State.GONE;
      unlink(unit);
    }
  }

  /** Waits until some read has ended. An interrupt is kept for later. */
  @SuppressWarnings("WaitNotInLoop") // Every caller loops on a condition of its own.
  void awaitLoad() {
    boolean interrupted = Thread.interrupted();
    waiters++;
    try {
      wait();
    } catch (InterruptedException e) {
      interrupted = true;
    } finally {
      waiters--;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  void signalLoad() {
    if (waiters > 0) {
      notifyAll();
    }
  }

  private void unlink(CacheUnit unit) {
    move(unit, Place.NONE);
    unit.drive.table.remove(unit);
    unit.drive.overlaps.remove(unit);
    unitBytes -= unit.size;
  }

  /** Takes the next victim out of its list. */
  private @Nullable CacheUnit nextVictim() {
    CacheUnit victim = cleaned.first();
    CacheUnit ahead = prefetched.first();
    if (victim == null && ahead != null && isOverdue(ahead)) {
      victim = ahead;
    }
    if (victim == null) {
      victim = policy.evict();
      if (victim != null) {
        victim.place = Place.NONE;
        return victim;
      }
      victim = ahead;
    }
    if (victim != null) {
      move(victim, Place.NONE);
    }
    return victim;
  }

  /** Returns whether a unit read ahead is over the share, or has seen half a cache go by. */
  private boolean isOverdue(CacheUnit unit) {
    return prefetchedBytes >= prefetchLimit() || lastSerial - unit.serial > budget / unit.size / 2;
  }
}

package dev.mintfs.cache;

import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheUnit.Place;
import java.time.InstantSource;
import java.util.function.Predicate;

/**
 * Decides when changes are written that nobody has asked to sync.
 *
 * <p>A round writes the oldest quarter of each drive's changes, those past the maximum age, and
 * those that eviction is waiting for. A thread makes one round a second while anything is dirty,
 * and more when eviction meets dirty units or half of the dirty limit is reached. Above the limit,
 * callers write for themselves.
 */
final class LazyWriter {
  private static final long PERIOD_MILLIS = 1000;

  private final UnitPool pool;
  private final DriveTable drives;
  private final InstantSource clock;
  private final long maxAgeMillis;
  private final long dirtyLimit;
  private final BackgroundThread thread = new BackgroundThread("mintfs-lazy-writer");

  // Guarded by the pool's monitor.
  private boolean background;

  /** Whether the thread has a round to come. */
  private boolean scheduled;

  /** Whether it has an extra round to come. That ends the wait for the other. */
  private boolean hurried;

  LazyWriter(UnitPool pool, DriveTable drives, BlockCache.Builder settings) {
    this.pool = pool;
    this.drives = drives;
    this.clock = settings.clock;
    this.maxAgeMillis = settings.maxDirtyAge.toMillis();
    this.dirtyLimit = settings.dirtyLimit < 0 ? pool.budget / 4 : settings.dirtyLimit;
    this.background = settings.backgroundWriteBack;
  }

  /** Makes sure that a round will come. Needs the pool's monitor. */
  void noteChange() {
    if (background && !scheduled) {
      scheduled = true;
      thread.execute(this::timedRound);
    }
  }

  /**
   * Hurries the thread if need be, and returns whether the caller must {@link #relieve} the cache.
   * Needs the pool's monitor.
   */
  boolean isPressed() {
    if (!background) {
      return pool.queuedBytes() > dirtyLimit || pool.wantsCleaning();
    }
    if (!hurried && (pool.queuedBytes() > dirtyLimit / 2 || pool.wantsCleaning())) {
      hurried = true;
      thread.execute(this::hurriedRound);
    }
    return pool.queuedBytes() > dirtyLimit;
  }

  /**
   * Writes in the caller's thread until the dirty limit is kept.
   *
   * @throws MintException only if the caller's own drive fails and its changes fill the cache
   */
  void relieve(HeldDrive own) throws MintException {
    for (HeldDrive drive : drives.all()) {
      long excess;
      synchronized (pool) {
        excess = pool.queuedBytes() > dirtyLimit ? pool.queuedBytes() - dirtyLimit / 2 : 0;
      }
      write(drive, own, new Oldest(drive, excess), 0);
    }
  }

  /**
   * Writes everything, for a caller who found no room, and returns whether that was of any use.
   *
   * @throws MintException only if the caller's own drive fails and its changes fill the cache
   */
  boolean freeMemory(HeldDrive own, int wanted) throws MintException {
    boolean freed = false;
    for (HeldDrive drive : drives.all()) {
      freed |= write(drive, own, change -> true, wanted);
    }
    return freed;
  }

  /** Makes one round. */
  void round() {
    long excess;
    synchronized (pool) {
      excess = pool.queuedBytes() > dirtyLimit / 2 ? pool.queuedBytes() - dirtyLimit / 4 : 0;
    }
    for (HeldDrive drive : drives.all()) {
      drive.writeBack.writeQuietly(new Oldest(drive, excess));
    }
  }

  /** Ends the thread for good. */
  void stop() {
    synchronized (pool) {
      background = false;
    }
    thread.stop();
  }

  /** Returns whether the drive had changes, and those wanted are written now. */
  private boolean write(HeldDrive drive, HeldDrive own, Predicate<QueuedChange> wanted, int room)
      throws MintException {
    synchronized (pool) {
      if (drive.queue.size() == 0 || (drive != own && drive.writeBack.isFailing())) {
        return false;
      }
    }
    MintException failure = drive.writeBack.writeQuietly(wanted);
    synchronized (pool) {
      // A waiting change takes twice its size: the unit and the copy.
      if (failure != null && drive == own && 2 * drive.queue.bytes() + room > pool.budget) {
        throw new MintException(
            failure.code(),
            "the cache is full of changes that cannot be written: " + failure.getMessage(),
            failure);
      }
    }
    return failure == null;
  }

  private void timedRound() {
    thread.pause(PERIOD_MILLIS);
    boolean due;
    synchronized (pool) {
      due = background && !hurried;
    }
    try {
      if (due) {
        round();
      }
    } finally {
      synchronized (pool) {
        scheduled = false;
        if (pool.queuedBytes() > 0) {
          noteChange();
        }
      }
    }
  }

  private void hurriedRound() {
    try {
      round();
    } finally {
      synchronized (pool) {
        hurried = false;
      }
    }
  }

  /** Picks a round's changes as they are shown, oldest first. */
  private final class Oldest implements Predicate<QueuedChange> {
    private final HeldDrive drive;
    private final long tooOld = clock.millis() - maxAgeMillis;
    private long bytesWanted;
    private int shown;

    Oldest(HeldDrive drive, long bytesWanted) {
      this.drive = drive;
      this.bytesWanted = bytesWanted;
    }

    @Override
    public boolean test(QueuedChange change) {
      boolean wanted =
          4L * shown++ < drive.queue.size()
              || bytesWanted > 0
              || change.since <= tooOld
              || change.unit.place == Place.CLEANING;
      bytesWanted -= change.unit.size;
      return wanted;
    }
  }
}

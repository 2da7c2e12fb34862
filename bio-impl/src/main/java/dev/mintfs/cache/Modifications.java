package dev.mintfs.cache;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheUnit.State;
import java.util.List;

/** Takes changes to units into the cache, and takes them back. */
final class Modifications {
  private final UnitPool pool;
  private final LazyWriter writer;

  Modifications(UnitPool pool, LazyWriter writer) {
    this.pool = pool;
    this.writer = writer;
  }

  /** Queues a unit's bytes, and returns whether so much is queued that some should be written. */
  boolean mark(CacheUnit unit, int rank) throws MintException {
    HeldDrive drive = unit.drive;
    synchronized (pool) {
      if (drive.isWriteProtected() && !unit.isDirty()) {
        pool.drop(unit); // Readers must not see a change that the disk will never have.
      }
      drive.checkWritable();
      if (unit.state == State.GONE) {
        throw new MintException(ErrorCode.EINVAL, unit + " was removed or invalidated");
      }
      List<CacheUnit> neighbours = drive.overlaps.neighboursOf(unit);
      QueuedChange change = drive.queue.add(unit, rank, neighbours);
      if (unit.overlapped) {
        Overlaps.publish(unit, neighbours, change);
      }
      if (unit.state == State.BLANK) {
        unit.state = State.READY;
      }
      if (drive.abandoned) {
        drive.abandoned = false;
      }
      writer.noteChange();
      return writer.isPressed();
    }
  }

  /** Drops a unit and its changes, unless a queued state of another unit may depend on them. */
  void remove(CacheUnit unit) {
    HeldDrive drive = unit.drive;
    synchronized (pool) {
      if (!unit.isDirty()) {
        pool.drop(unit);
        return;
      }
    }
    drive.writeBack.lock.lock();
    try {
      synchronized (pool) {
        if (unit.state == State.GONE || (unit.isDirty() && drive.queue.holdsEarlierStates())) {
          return;
        }
        // Overlapping units were shown the change that is given up.
        for (CacheUnit other : drive.overlaps.neighboursOf(unit)) {
          other.stale = true;
          pool.tryEvict(other);
        }
        drive.queue.discard(unit);
        pool.drop(unit);
      }
    } finally {
      drive.writeBack.lock.unlock();
    }
  }
}

package dev.mintfs.cache;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes a drive's queue to its device: level by level, upwards, with neighbours merged. */
final class WriteBack {
  /** The most bytes that are merged into one transfer. */
  private static final int MAX_TRANSFER = 256 << 10;

  /** The writer lock. It guards the fields below. */
  final ReentrantLock lock = new ReentrantLock();

  private final UnitPool pool;
  private final DevicePort port;
  private final WriteQueue queue;
  private ByteBuffer merged = ByteBuffer.allocate(0);

  /** Whether the device has had a write since its last flush. */
  private boolean unflushed;

  /** The first failure that no caller has been told of. Also read without the lock. */
  private volatile @Nullable MintException unreported;

  WriteBack(UnitPool pool, DevicePort port, WriteQueue queue) {
    this.pool = pool;
    this.port = port;
    this.queue = queue;
  }

  /** Writes and flushes everything, and reports what has failed since the last sync. */
  void sync() throws MintException {
    lock.lock();
    try {
      MintException earlier = unreported;
      unreported = null;
      write(change -> true, true);
      if (earlier != null) {
        throw new MintException(
            earlier.code(), "an earlier write-back failed: " + earlier.getMessage(), earlier);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Writes one unit, and whatever must precede it. */
  void write(CacheUnit unit) throws MintException {
    lock.lock();
    try {
      write(change -> change.unit == unit, false);
    } finally {
      lock.unlock();
    }
  }

  /** Writes for the cache's own ends. A failure is returned, and kept for the next sync. */
  @Nullable MintException writeQuietly(Predicate<QueuedChange> wanted) {
    lock.lock();
    try {
      write(wanted, false);
      return null;
    } catch (MintException e) {
      if (unreported == null) {
        unreported = e;
      }
      return e;
    } finally {
      lock.unlock();
    }
  }

  /** Writes bytes that are in no unit. Needs the lock. */
  void writeDirectly(long offset, ByteBuffer buffer) throws MintException {
    unflushed = true;
    port.write(offset, buffer);
  }

  boolean isFailing() {
    return unreported != null;
  }

  /** Forgets a failure whose changes were given up. Needs the lock. */
  void forgetFailure() {
    unreported = null;
  }

  private void write(Predicate<QueuedChange> wanted, boolean flushAtEnd) throws MintException {
    List<QueuedChange> changes;
    synchronized (pool) {
      changes = queue.take(wanted);
    }
    Collections.sort(changes);
    int done = 0;
    try {
      while (done < changes.size()) {
        long level = changes.get(done).level;
        int end = done + 1;
        while (end < changes.size() && changes.get(end).level == level) {
          end++;
        }
        if (level > 0) {
          flush();
        }
        List<QueuedChange> round = changes.subList(done, end);
        done = end;
        writeRound(round, flushAtEnd || end < changes.size());
      }
      if (flushAtEnd) {
        flush();
      }
    } finally {
      settle(changes.subList(done, changes.size()), false);
    }
  }

  /** Writes as much of one level as it can. If the flush fails, all of it counts as unwritten. */
  private void writeRound(List<QueuedChange> round, boolean flush) throws MintException {
    MintException failure = null;
    boolean stored = false;
    try {
      for (int start = 0, end; start < round.size(); start = end) {
        end = endOfRun(round, start);
        MintException failed = writeRun(round.subList(start, end));
        failure = failure == null ? failed : failure;
        if (failed != null && failed.code() == ErrorCode.ECHMEDIA) {
          throw failed;
        }
      }
      if (flush) {
        flush();
      }
      stored = true;
    } finally {
      settle(round, stored);
    }
    if (failure != null) {
      throw failure;
    }
  }

  private static int endOfRun(List<QueuedChange> round, int start) {
    QueuedChange first = round.get(start);
    int end = start + 1;
    for (long next = first.unit.end(); end < round.size() && !first.suspect; end++) {
      QueuedChange change = round.get(end);
      if (change.suspect
          || change.unit.offset != next
          || change.unit.end() - first.unit.offset > MAX_TRANSFER) {
        break;
      }
      next = change.unit.end();
    }
    return end;
  }

  private @Nullable MintException writeRun(List<QueuedChange> run) {
    QueuedChange first = run.get(0);
    MintException failure = null;
    try {
      writeDirectly(first.unit.offset, run.size() == 1 ? ByteBuffer.wrap(first.bytes) : merge(run));
    } catch (MintException e) {
      failure = e;
    }
    for (QueuedChange change : run) {
      change.suspect = failure != null;
    }
    return failure;
  }

  private ByteBuffer merge(List<QueuedChange> run) {
    int length = (int) (run.get(run.size() - 1).unit.end() - run.get(0).unit.offset);
    if (merged.capacity() < length) {
      merged = ByteBuffer.allocate(Math.min(MAX_TRANSFER, 2 * length));
    }
    merged.clear();
    for (QueuedChange change : run) {
      merged.put(change.bytes);
    }
    return merged.flip();
  }

  private void settle(List<QueuedChange> changes, boolean stored) {
    synchronized (pool) {
      for (QueuedChange change : changes) {
        if (stored && !change.suspect) {
          queue.finish(change);
        } else {
          queue.putBack(change);
        }
      }
    }
  }

  private void flush() throws MintException {
    if (unflushed) {
      port.flush();
      unflushed = false;
    }
  }
}

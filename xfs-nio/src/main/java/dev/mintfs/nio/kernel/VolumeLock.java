package dev.mintfs.nio.kernel;

import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A reentrant lock for many readers or one writer, on which a busy writer keeps its turn for a
 * while.
 *
 * <p>A small change takes less time than waking a thread and moving the driver's state to its core.
 * Two writers that swapped at each release would so be slower than one. Here, writers that find the
 * lock taken form a line. The first in it sleeps for as long as another writer keeps coming back,
 * but for no more than a turn. Then it claims the lock, and every writer who comes joins the line.
 * So a writer waits for about one turn and one change for each writer ahead of it.
 *
 * <p>Readers do not wait for the end of a turn.
 */
final class VolumeLock {
  private static final long TURN_NANOS = 2_000_000;

  /** A sleep, and so the longest that the lock lies idle after a busy writer has stopped. */
  private static final long NAP_NANOS = 250_000;

  /** A writer that stays away for longer has other work, beside which a change can run. */
  private static final long SHORT_PAUSE_NANOS = 5_000;

  /** Beside a longer change, a hand-over costs little. */
  private static final long SHORT_CHANGE_NANOS = 40_000;

  private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
  private final ReentrantLock line = new ReentrantLock(true);

  /** Whether the first in the line comes next. */
  private volatile boolean claimed;

  /** Rises when a writer comes or goes, and is odd in between. */
  private volatile long stamp;

  private volatile boolean marksAreVoid;

  /** How often the writer holds the lock. Guarded by it. */
  private int depth;

  /** Returns a mark of the present to one who has the lock. A writer's is out of date at once. */
  long mark() {
    return stamp & ~1;
  }

  /** Returns whether no writer has come since a mark. Anybody may ask. */
  boolean isUnchangedSince(long mark) {
    return stamp == mark && !marksAreVoid;
  }

  /** Makes every mark out of date, also those to come. */
  void voidMarks() {
    marksAreVoid = true;
  }

  void lockToRead() {
    lock.readLock().lock();
  }

  void unlockRead() {
    lock.readLock().unlock();
  }

  void lockToWrite() {
    if ((claimed && !lock.isWriteLockedByCurrentThread()) || !lock.writeLock().tryLock()) {
      waitInLine();
    }
    if (depth++ == 0) {
      advance();
    }
  }

  void unlockWrite() {
    if (--depth == 0) {
      advance();
    }
    lock.writeLock().unlock();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the writer gets here.
  private void advance() {
    stamp++;
  }

  private void waitInLine() {
    line.lock();
    try {
      long start = System.nanoTime();
      while (System.nanoTime() - start < TURN_NANOS && hasBusyWriter()) {
        LockSupport.parkNanos(this, NAP_NANOS);
      }
      claimed = true;
      if (!spinForLock()) {
        lock.writeLock().lock();
      }
    } finally {
      claimed = false;
      line.unlock();
    }
  }

  /** Watches the lock for a moment, and returns whether short changes follow each other closely. */
  private boolean hasBusyWriter() {
    long first = stamp;
    long since = System.nanoTime();
    // Three entries are more than opening a file and writing it.
    for (long seen = first; seen - first < 6; Thread.onSpinWait()) {
      long now = System.nanoTime();
      if (stamp != seen) {
        seen = stamp;
        since = now;
      } else if (now - since > (seen % 2 == 0 ? SHORT_PAUSE_NANOS : SHORT_CHANGE_NANOS)) {
        return false;
      }
    }
    return true;
  }

  private boolean spinForLock() {
    for (long start = System.nanoTime(); !lock.writeLock().tryLock(); Thread.onSpinWait()) {
      if (System.nanoTime() - start > SHORT_CHANGE_NANOS) {
        return false;
      }
    }
    return true;
  }
}

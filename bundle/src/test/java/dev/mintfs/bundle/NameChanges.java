package dev.mintfs.bundle;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Watches the renames and removals of one volume's users. Only one that fails on the device may
 * turn the volume read-only.
 */
final class NameChanges {
  /** Shared by the changes under way, which still run side by side. */
  private final ReadWriteLock underWay = new ReentrantReadWriteLock();

  private volatile boolean failed;

  interface Change {
    void make() throws IOException;
  }

  void make(Change change) throws IOException {
    underWay.readLock().lock();
    try {
      change.make();
    } catch (IOException e) {
      ErrorCode code = MintException.codeOf(e).orElse(null);
      if (code == ErrorCode.EREAD || code == ErrorCode.EWRITE) {
        failed = true;
      }
      throw e;
    } finally {
      underWay.readLock().unlock();
    }
  }

  /** Waits for the changes under way, since others can be refused before a failed one returns. */
  boolean oneHasFailed() {
    underWay.writeLock().lock();
    try {
      return failed;
    } finally {
      underWay.writeLock().unlock();
    }
  }
}

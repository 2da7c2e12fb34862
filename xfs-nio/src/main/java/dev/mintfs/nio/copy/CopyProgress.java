package dev.mintfs.nio.copy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.kernel.Failures;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.FileSystemException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * How far one copy has come, and its line to the listener. Any thread may count, but only the one
 * that began the copy calls the listener.
 */
public final class CopyProgress {
  public static final CopyListener NOBODY = new CopyListener() {};

  /** The most levels that a tree copy descends, which bounds its stack. */
  static final int MAX_DEPTH = 1000;

  private final CopyListener listener;
  private final boolean interruptible;
  private final Thread owner = Thread.currentThread();
  private final AtomicLong files = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private final Queue<String[]> warnings = new ConcurrentLinkedQueue<>();
  private volatile boolean stopped;

  /** The owner's. */
  private @Nullable RuntimeException postponed;

  CopyProgress(CopyListener listener) {
    this(listener, true);
  }

  CopyProgress(CopyListener listener, boolean interruptible) {
    this.listener = listener;
    this.interruptible = interruptible;
  }

  CopyListener listener() {
    return listener;
  }

  void addFile() {
    files.incrementAndGet();
    report();
  }

  void addBytes(long more) {
    bytes.addAndGet(more);
    report();
  }

  /** Counts bytes of a file that must be finished. What the listener throws ends the copy later. */
  void addBytesDespiteListener(long more) {
    try {
      addBytes(more);
    } catch (RuntimeException e) {
      postponed = e;
    }
  }

  void report() {
    if (isOwner() && postponed != null) {
      throw postponed;
    }
    if (isOwner()) {
      for (String[] warning = warnings.poll(); warning != null; warning = warnings.poll()) {
        listener.warning(warning[0], warning[1]);
      }
      listener.progress(files.get(), bytes.get());
    }
  }

  /** For a rehearsal, which can be cancelled and tells nothing. */
  static CopyProgress mute(CopyListener listener) {
    return new CopyProgress(
        new CopyListener() {
          @Override
          public boolean cancelled() {
            return listener.cancelled();
          }
        });
  }

  void warn(Object path, String problem) {
    listener.warning(path.toString(), problem);
  }

  /** Warns with the next {@link #report}, for another thread or one that has the volume's lock. */
  void warnLater(Object path, String problem) {
    warnings.add(new String[] {path.toString(), problem});
  }

  /** Makes the other threads give up. */
  void stop() {
    stopped = true;
  }

  void checkCancelled() throws InterruptedIOException {
    if (stopped
        || (interruptible && owner.isInterrupted())
        || (isOwner() && listener.cancelled())) {
      stopped = true;
      throw cancellation();
    }
  }

  /** Throws if some of the work was given up. */
  void checkStopped() throws InterruptedIOException {
    if (stopped) {
      throw cancellation();
    }
  }

  static InterruptedIOException cancellation() {
    return new InterruptedIOException("the copy was cancelled");
  }

  private boolean isOwner() {
    return Thread.currentThread().equals(owner);
  }

  /** Blames a file for a failure, unless an interrupt closed its channel. */
  IOException blame(Object file, IOException failure) throws InterruptedIOException {
    if (failure instanceof ClosedByInterruptException) {
      checkCancelled();
    }
    return Failures.of(file, failure);
  }

  static void checkDepth(Object directory, int depth) throws FileSystemException {
    if (depth > MAX_DEPTH) {
      throw Failures.of(
          directory, ErrorCode.ENAMETOOLONG, "more than " + MAX_DEPTH + " directories deep");
    }
  }
}

package dev.mintfs.cli.frame;

import java.io.InterruptedIOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Ctrl-C, SIGTERM and SIGHUP. They end the process at once, unless a {@link Hold} is open: then the
 * command is asked to stop, and the process ends when it has tidied up.
 */
public final class Interruption {
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private volatile boolean requested;

  /** Guarded by this. */
  private int holds;

  /** Guarded by this. */
  private boolean ending;

  /** Makes one that hears of signals only through {@link #request} and {@link #end}. */
  public Interruption() {}

  /**
   * Keeps the process alive until the result is closed.
   *
   * @throws InterruptedIOException if it is too late for that
   */
  public synchronized Hold hold() throws InterruptedIOException {
    if (ending) {
      throw new InterruptedIOException("interrupted");
    }
    holds++;
    return new Hold();
  }

  /** Returns whether the command is to stop. */
  public boolean requested() {
    return requested;
  }

  /** Throws if the command is to stop. */
  public void check() throws InterruptedIOException {
    if (requested) {
      throw new InterruptedIOException("interrupted");
    }
  }

  /** Runs an action, on another thread, when the process is to end: for a command that waits. */
  public void onEnd(Runnable action) {
    listeners.add(action);
  }

  /** Asks the command to stop. */
  public void request() {
    requested = true;
  }

  /** Forgets a request, unless the process is ending, so that the shell can go on. */
  public synchronized void reset() {
    requested = ending;
  }

  /** Asks the command to stop, and waits until nothing holds the process. */
  public void end() throws InterruptedException {
    synchronized (this) {
      ending = true;
      requested = true;
    }
    for (Runnable listener : listeners) {
      listener.run();
    }
    synchronized (this) {
      while (holds > 0) {
        wait();
      }
    }
  }

  /** A reason for the process to stay. */
  public final class Hold {
    private Hold() {}

    /** Lets the process end. Call it once, in a {@code finally} block. */
    public void close() {
      synchronized (Interruption.this) {
        holds--;
        Interruption.this.notifyAll();
      }
    }
  }
}

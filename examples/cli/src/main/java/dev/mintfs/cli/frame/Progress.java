package dev.mintfs.cli.frame;

import java.io.Closeable;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, if that is a terminal and the work turns out to take long. */
public final class Progress implements Closeable {
  private static final long DELAY_NANOS = 500_000_000;

  private final String task;
  private final boolean inBytes;
  private final Context context;
  private final boolean visible;
  private final long start = System.nanoTime();
  private @Nullable Bar bar;

  /** Starts the clock for work that is counted in bytes, or in units that mean nothing to users. */
  public Progress(String task, boolean inBytes, Context context) {
    this.task = task;
    this.inBytes = inBytes;
    this.context = context;
    this.visible = context.terminal().isOn(Context.Terminal.ERR);
  }

  /** Returns whether a bar may appear. */
  public boolean visible() {
    return visible;
  }

  /** Says how far the work has come. */
  public synchronized void update(long done, long total) {
    if (bar == null && visible && total > 0 && System.nanoTime() - start > DELAY_NANOS) {
      bar = new Bar(task, inBytes, done, total, context);
    }
    if (bar != null) {
      bar.update(done, total);
    }
  }

  /** Wipes the bar off the screen. The next update brings it back. */
  @Override
  public synchronized void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
  }
}

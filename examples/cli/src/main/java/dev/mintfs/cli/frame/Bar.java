package dev.mintfs.cli.frame;

import java.io.IOException;
import java.time.Duration;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarConsumer;
import me.tongfei.progressbar.ProgressBarStyle;

/** A bar on the screen. Apart from {@link Progress}, so that the library loads only when needed. */
final class Bar {
  private static final int WIDTH = 76;
  private static final int MEBIBYTE = 1 << 20;
  private static final int REFRESH_MILLIS = 200;

  private final ProgressBar bar;

  Bar(String task, boolean inBytes, long done, long total, Context context) {
    ProgressBarBuilder builder =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total)
            .startsFrom(done, Duration.ZERO)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(REFRESH_MILLIS)
            .setConsumer(new Line(context.err()));
    if (inBytes) {
      builder.setUnit(total < 10 * MEBIBYTE ? "K" : "M", total < 10 * MEBIBYTE ? 1024 : MEBIBYTE);
    }
    bar = builder.build();
  }

  void update(long done, long total) {
    bar.maxHint(total).stepTo(done);
  }

  void close() {
    bar.close();
  }

  /** Redraws one line, with wrapping off so that a narrow terminal only cuts it. */
  private static final class Line implements ProgressBarConsumer {
    private final Output err;
    private boolean closed;

    Line(Output err) {
      this.err = err;
    }

    @Override
    public int getMaxRenderedLength() {
      return WIDTH;
    }

    @Override
    public synchronized void accept(String rendered) {
      if (closed) {
        return;
      }
      try {
        err.verbatim("\r\033[K\033[?7l" + rendered + "\033[?7h");
        err.flush();
      } catch (IOException e) {
        closed = true; // The work goes on without its terminal.
      }
    }

    @Override
    public synchronized void close() {
      accept("");
      closed = true;
    }
  }
}

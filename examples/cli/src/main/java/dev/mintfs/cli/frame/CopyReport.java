package dev.mintfs.cli.frame;

import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.TreeCopy;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Shows a copy's progress, warnings and failures, and stops it at Ctrl-C. */
public final class CopyReport implements CopyListener, Closeable {
  private final String image;
  private final Context context;
  private final Progress progress;
  private final Failures failures;
  private long totalBytes;
  private @Nullable IOException firstFailure;

  /** Starts a report on a copy to or from the image of this name. */
  public CopyReport(String task, String image, Context context) {
    this.image = image;
    this.context = context;
    this.progress = new Progress(task, true, context);
    this.failures = new Failures(image, context);
  }

  /** Returns a copier that reports here. */
  public TreeCopy copier() {
    return new TreeCopy().listener(this).countFirst(progress.visible());
  }

  /** Returns the files that could not be copied. */
  public Failures failures() {
    return failures;
  }

  /**
   * Returns whether a copy that threw this has come to its end, past files that it could not read.
   */
  public boolean isSummary(IOException thrown) {
    return thrown.equals(firstFailure);
  }

  @Override
  public void planned(long files, long bytes) {
    totalBytes = bytes;
  }

  @Override
  public void progress(long files, long bytes) {
    progress.update(bytes, totalBytes);
  }

  @Override
  public void warning(String path, String problem) {
    progress.close();
    context.warnIfPossible(image + ": " + (path.isEmpty() ? "warning" : path) + ": " + problem);
  }

  @Override
  public void failed(String path, IOException cause) {
    progress.close();
    firstFailure = firstFailure == null ? cause : firstFailure;
    try {
      failures.add(cause);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean cancelled() {
    return context.interruption().requested();
  }

  @Override
  public void close() {
    progress.close();
  }
}

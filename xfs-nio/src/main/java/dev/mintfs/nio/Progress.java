package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.FileSystemException;

/** How far one copy has come, and its line to the listener. */
final class Progress {
  static final CopyListener NOBODY = new CopyListener() {};

  /** The most levels that a tree copy descends, which bounds its stack. */
  static final int MAX_DEPTH = 1000;

  private final CopyListener listener;
  private long files;
  private long bytes;

  Progress(CopyListener listener) {
    this.listener = listener;
  }

  CopyListener listener() {
    return listener;
  }

  void addFile() {
    listener.progress(++files, bytes);
  }

  void addBytes(long more) {
    listener.progress(files, bytes += more);
  }

  void warn(Object path, String problem) {
    listener.warning(path.toString(), problem);
  }

  void checkCancelled() throws InterruptedIOException {
    if (listener.cancelled() || Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("the copy was cancelled");
    }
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

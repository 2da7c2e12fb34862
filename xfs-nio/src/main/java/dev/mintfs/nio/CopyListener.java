package dev.mintfs.nio;

import java.io.IOException;
import java.io.InterruptedIOException;

/** Follows a {@link TreeCopy}. It is called on the copying thread, with no lock held. */
public interface CopyListener {
  /**
   * Takes the totals, before anything is copied, if they were {@link TreeCopy#countFirst counted}.
   */
  default void planned(long files, long bytes) {}

  /** Takes how much has been copied so far. Directories and links count as files. */
  default void progress(long files, long bytes) {}

  /**
   * Takes a file that was skipped or stored in another form, or with an empty path a caution about
   * a new volume. The copy can still succeed.
   */
  default void warning(String path, String problem) {}

  /** Takes a file that {@link TreeCopy#get} could not copy. It goes on, and fails at its end. */
  default void failed(String path, IOException cause) {}

  /** Returns whether the copy is to stop, with an {@link InterruptedIOException}. */
  default boolean cancelled() {
    return false;
  }
}

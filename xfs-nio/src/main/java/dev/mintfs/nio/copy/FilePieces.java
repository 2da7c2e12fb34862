package dev.mintfs.nio.copy;

import java.io.IOException;
import java.nio.ByteBuffer;

/** The bytes of a file that is being copied, piece by piece. Failures name that file. */
interface FilePieces {
  /**
   * Returns the next piece, which is valid until the next call.
   *
   * @param left the bytes that are still to come, at least one
   */
  ByteBuffer next(long left) throws IOException;

  /** Returns whether {@link #skipHole} will ever skip anything. */
  default boolean hasHoles() {
    return false;
  }

  /** Returns where the next piece belongs, or the file's size if only a hole is left. */
  default long skipHole(long position) {
    return position;
  }
}

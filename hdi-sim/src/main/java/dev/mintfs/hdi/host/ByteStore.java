package dev.mintfs.hdi.host;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The bytes below an image. Safe from any thread, and deaf to interrupts. */
public interface ByteStore extends Closeable {
  long size() throws IOException;

  /** Fills the rest of the buffer, or throws. */
  void read(long position, ByteBuffer buffer) throws IOException;

  /** Writes the rest of the buffer. A write past the end of a file leaves a hole. */
  void write(long position, ByteBuffer buffer) throws IOException;

  /** Shortens a store that a write has made longer. */
  default void truncate(long size) throws IOException {
    throw new IOException("the image cannot be shortened");
  }

  void force() throws IOException;

  /** Returns the first position from this one on that is not known to lie in a hole. */
  default long skipHole(long position) throws IOException {
    return position;
  }

  /** Returns the first bytes, padded with zeros if there are too few. */
  default ByteBuffer head(int length) throws IOException {
    ByteBuffer head = ByteBuffer.allocate(length);
    read(0, head.limit((int) Math.min(length, size())));
    return head.clear();
  }

  /** Closes the store on the way out of a failure, which stays the one to report. */
  default void closeAfter(Throwable failure) {
    try {
      close();
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }
}

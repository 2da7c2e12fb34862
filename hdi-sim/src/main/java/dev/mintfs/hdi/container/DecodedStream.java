package dev.mintfs.hdi.container;

import dev.mintfs.xhdi.XhdiException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** What a library's decoders yield, one after the other, with their failures in our terms. */
abstract class DecodedStream extends InputStream {
  private @Nullable InputStream part;

  /** Returns the decoder of the next part, or null at the end. */
  abstract @Nullable InputStream nextPart() throws IOException;

  static InputStream of(InputStream decoder) {
    DecodedStream only =
        new DecodedStream() {
          @Override
          @Nullable InputStream nextPart() {
            return null;
          }
        };
    only.part = decoder;
    return only;
  }

  /** A library may answer damage with any exception. */
  static IOException translate(Exception failure) {
    Throwable cause = failure;
    while (cause.getCause() != null && !(cause instanceof XhdiException)) {
      cause = cause.getCause();
    }
    if (cause instanceof XhdiException
        || cause instanceof EOFException
        || cause instanceof ZipException) {
      return (IOException) cause;
    }
    boolean telling = cause instanceof IOException && cause.getMessage() != null;
    IOException damage = new ZipException(telling ? cause.getMessage() : "it is damaged");
    damage.initCause(failure);
    return damage;
  }

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public final int read(byte[] bytes, int offset, int wanted) throws IOException {
    try {
      while (part != null || (part = nextPart()) != null) {
        int count = part.read(bytes, offset, wanted);
        if (count >= 0) {
          return count;
        }
        close();
      }
      return -1;
    } catch (IOException | RuntimeException e) {
      throw translate(e);
    }
  }

  @Override
  public final void close() throws IOException {
    InputStream finished = part;
    part = null;
    if (finished != null) {
      finished.close();
    }
  }
}

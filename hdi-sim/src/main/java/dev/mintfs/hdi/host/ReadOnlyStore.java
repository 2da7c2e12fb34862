package dev.mintfs.hdi.host;

import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Bytes that are decoded from a file piece by piece, and never written. */
public abstract class ReadOnlyStore implements ByteStore {
  protected final ByteStore file;
  private final long size;

  protected ReadOnlyStore(ByteStore file, long size) {
    this.file = file;
    this.size = size;
  }

  /** Puts at least one byte into the buffer, or throws. One thread calls it at a time. */
  protected abstract void readSome(long position, ByteBuffer buffer) throws IOException;

  @Override
  public final long size() {
    return size;
  }

  @Override
  public final synchronized void read(long position, ByteBuffer buffer) throws IOException {
    if (buffer.remaining() > size - position) {
      throw new IOException("the container ends after " + size + " bytes");
    }
    for (long start = position - buffer.position(); buffer.hasRemaining(); ) {
      readSome(start + buffer.position(), buffer);
    }
  }

  @Override
  public final void write(long position, ByteBuffer buffer) throws IOException {
    throw new XhdiException(XhdiError.WRITE_PROTECTED, "the container is read-only");
  }

  @Override
  public final void force() {}

  @Override
  public final void close() throws IOException {
    file.close();
  }

  /** Returns the buffer's next bytes, at most so many, and moves it past them. */
  protected static ByteBuffer take(ByteBuffer buffer, long most) {
    int length = (int) Math.min(buffer.remaining(), most);
    ByteBuffer part = buffer.slice(buffer.position(), length);
    buffer.position(buffer.position() + length);
    return part;
  }
}

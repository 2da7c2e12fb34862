package dev.mintfs.hdi.host;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** A store read to its end. Closing the stream leaves the store open. */
public final class StoreStream extends InputStream {
  private static final int BUFFER = 64 << 10;

  private final ByteStore store;
  private final long size;
  private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER).limit(0);
  private long fetched;

  public StoreStream(ByteStore store) throws IOException {
    this.store = store;
    this.size = store.size();
  }

  public long position() {
    return fetched - buffer.remaining();
  }

  /** Returns the next bytes, none only at the end. What is taken from them counts as read. */
  public ByteBuffer ahead() throws IOException {
    fetch();
    return buffer;
  }

  @Override
  public int read() throws IOException {
    return fetch() ? buffer.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (length > 0 && !fetch()) {
      return -1;
    }
    int count = Math.min(length, buffer.remaining());
    buffer.get(bytes, offset, count);
    return count;
  }

  @Override
  public int available() {
    return (int) Math.min(Integer.MAX_VALUE, size - position());
  }

  private boolean fetch() throws IOException {
    if (!buffer.hasRemaining()) {
      store.read(fetched, buffer.clear().limit((int) Math.min(BUFFER, size - fetched)));
      fetched += buffer.flip().limit();
    }
    return buffer.hasRemaining();
  }
}

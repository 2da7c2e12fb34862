package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Bytes that lie in a file as they are, but in other places. They are written where they lie. */
abstract class MappedStore implements ByteStore {
  private final ByteStore file;
  private final long size;

  MappedStore(ByteStore file, long size) {
    this.file = file;
    this.size = size;
  }

  /** Returns where in the file a byte is. */
  abstract long place(long position);

  /** Returns how many bytes from this one on lie side by side in the file. */
  long run(long position) {
    return size - position;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    transfer(position, buffer, false);
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    transfer(position, buffer, true);
  }

  @Override
  public void force() throws IOException {
    file.force();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void transfer(long position, ByteBuffer buffer, boolean write) throws IOException {
    if (buffer.remaining() > size - position) {
      throw new IOException("the container ends after " + size + " bytes");
    }
    for (long at = position; buffer.hasRemaining(); ) {
      int length = (int) Math.min(buffer.remaining(), run(at));
      ByteBuffer part = buffer.slice(buffer.position(), length);
      if (write) {
        file.write(place(at), part);
      } else {
        file.read(place(at), part);
      }
      buffer.position(buffer.position() + length);
      at += length;
    }
  }
}

package dev.mintfs.hdi.host;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The sectors of a store, from an offset on. */
public final class StoreDisk implements Disk {
  private final String name;
  private final ByteStore store;
  private final long offset;
  private final int sectorSize;
  private final long sectors;
  private final boolean readOnly;
  private final boolean sync;
  private volatile boolean closed;

  /** The bytes that the last sector lacks in the store. */
  private volatile int padding;

  public StoreDisk(
      String name, ByteStore store, long offset, int sectorSize, boolean readOnly, boolean sync)
      throws IOException {
    this(name, store, offset, sectorSize, readOnly, sync, false);
  }

  /** With {@code partial}, an incomplete last sector counts. */
  public StoreDisk(
      String name,
      ByteStore store,
      long offset,
      int sectorSize,
      boolean readOnly,
      boolean sync,
      boolean partial)
      throws IOException {
    long bytes = store.size() - offset;
    this.padding = partial ? Math.floorMod(-bytes, sectorSize) : 0;
    this.name = name;
    this.store = store;
    this.offset = offset;
    this.sectorSize = sectorSize;
    this.sectors = (bytes + padding) / sectorSize;
    this.readOnly = readOnly;
    this.sync = sync;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int sectorSize() {
    return sectorSize;
  }

  @Override
  public long sectors() {
    return sectors;
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    checkOpen();
    Sectors.checkRange(this, sector, buffer);
    int missing = paddingIn(sector, buffer);
    if (missing == 0) {
      store.read(offset + sector * sectorSize, buffer);
    } else {
      store.read(
          offset + sector * sectorSize,
          buffer.slice(buffer.position(), buffer.remaining() - missing));
      buffer.position(buffer.limit() - missing).put(new byte[missing]);
    }
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    checkOpen();
    Sectors.checkWrite(this, sector, buffer);
    int missing = paddingIn(sector, buffer);
    if (missing == 0) {
      store.write(offset + sector * sectorSize, buffer);
      return;
    }
    boolean grows = !endsInZeros(buffer, missing);
    store.write(
        offset + sector * sectorSize,
        buffer.slice(buffer.position(), buffer.remaining() - (grows ? 0 : missing)));
    buffer.position(buffer.limit());
    padding = grows ? 0 : missing;
  }

  /** Writes go straight to the operating system, so they are in order unless the power fails. */
  @Override
  public void flush() throws IOException {
    checkOpen();
    if (sync) {
      force();
    }
  }

  @Override
  public void force() throws IOException {
    checkOpen();
    if (!readOnly) {
      store.force();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      try (store) {
        if (sync && !readOnly) {
          store.force();
        }
      }
    }
  }

  @Override
  public long skipHole(long sector) throws IOException {
    checkOpen();
    return (store.skipHole(offset + sector * sectorSize) - offset) / sectorSize;
  }

  public byte[] remainder() throws IOException {
    checkOpen();
    ByteBuffer bytes =
        ByteBuffer.allocate((int) Math.max(0, store.size() - offset - sizeInBytes()));
    if (bytes.hasRemaining()) {
      store.read(offset + sizeInBytes(), bytes);
    }
    return bytes.array();
  }

  public int padding() {
    return padding;
  }

  public void restorePadding(int bytes) throws IOException {
    if (bytes < 0 || bytes >= sectorSize) {
      throw new IllegalArgumentException("a sector cannot lack " + bytes + " bytes");
    }
    if (bytes <= padding) {
      return;
    }
    ByteBuffer last = ByteBuffer.allocate(sectorSize);
    read(sectors - 1, last);
    Sectors.checkWrite(this, sectors - 1, last.clear());
    if (endsInZeros(last, bytes) && store.size() + padding == offset + sizeInBytes()) {
      store.truncate(offset + sizeInBytes() - bytes);
      padding = bytes;
    }
  }

  private static boolean endsInZeros(ByteBuffer buffer, int count) {
    return buffer.slice(buffer.limit() - count, count).equals(ByteBuffer.allocate(count));
  }

  private int paddingIn(long sector, ByteBuffer buffer) {
    return buffer.hasRemaining() && sector + buffer.remaining() / sectorSize == sectors
        ? padding
        : 0;
  }

  private void checkOpen() throws XhdiException {
    if (closed) {
      throw new XhdiException(XhdiError.NOT_READY, "the image is closed");
    }
  }
}

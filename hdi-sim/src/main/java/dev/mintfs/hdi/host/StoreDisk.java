package dev.mintfs.hdi.host;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The whole sectors of a store, from an offset on. */
public final class StoreDisk implements Disk {
  private final String name;
  private final ByteStore store;
  private final long offset;
  private final int sectorSize;
  private final long sectors;
  private final boolean readOnly;
  private final boolean sync;
  private volatile boolean closed;

  public StoreDisk(
      String name, ByteStore store, long offset, int sectorSize, boolean readOnly, boolean sync)
      throws IOException {
    this.name = name;
    this.store = store;
    this.offset = offset;
    this.sectorSize = sectorSize;
    this.sectors = (store.size() - offset) / sectorSize;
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
    store.read(offset + sector * sectorSize, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    checkOpen();
    Sectors.checkWrite(this, sector, buffer);
    store.write(offset + sector * sectorSize, buffer);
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

  public long skipHole(long sector) throws IOException {
    checkOpen();
    return (store.skipHole(offset + sector * sectorSize) - offset) / sectorSize;
  }

  public byte[] remainder() throws IOException {
    checkOpen();
    ByteBuffer bytes = ByteBuffer.allocate((int) ((store.size() - offset) % sectorSize));
    store.read(offset + sizeInBytes(), bytes);
    return bytes.array();
  }

  private void checkOpen() throws XhdiException {
    if (closed) {
      throw new XhdiException(XhdiError.NOT_READY, "the image is closed");
    }
  }
}

package dev.mintfs.hdi.sector;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A disk with the two bytes of every word exchanged, as the Atari's IDE port leaves them. */
public final class SwappedDisk extends ForwardingDisk {
  private static final int CHUNK = 256 << 10;
  private static final long LOW_BYTES = 0x00FF00FF00FF00FFL;

  private final Disk below;

  public SwappedDisk(Disk below) {
    super(below);
    this.below = below;
  }

  @Override
  public long skipHole(long sector) throws IOException {
    return below.skipHole(sector);
  }

  /** Exchanges the bytes from one index to another, a multiple of eight apart. */
  static void swap(ByteBuffer bytes, int from, int to) {
    ByteBuffer view = bytes.duplicate().order(ByteOrder.nativeOrder());
    for (int at = from; at < to; at += Long.BYTES) {
      long words = view.getLong(at);
      view.putLong(at, ((words & LOW_BYTES) << 8) | ((words >>> 8) & LOW_BYTES));
    }
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    int start = buffer.position();
    super.read(sector, buffer);
    swap(buffer, start, buffer.position());
  }

  /** Works on a copy, since other threads may be reading the caller's bytes. */
  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkWrite(this, sector, buffer);
    ByteBuffer copy = ByteBuffer.allocate(Math.min(CHUNK, buffer.remaining()));
    while (buffer.hasRemaining()) {
      int length = Math.min(CHUNK, buffer.remaining());
      buffer.get(copy.array(), 0, length);
      swap(copy.clear().limit(length), 0, length);
      super.write(sector, copy);
      sector += length / sectorSize();
    }
  }
}

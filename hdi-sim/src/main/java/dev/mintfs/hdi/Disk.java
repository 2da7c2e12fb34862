package dev.mintfs.hdi;

import dev.mintfs.xhdi.XhdiException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A fixed number of sectors. Every call is safe from any thread, and none is affected by an
 * interrupt. A failure that has an XHDI error code is an {@link XhdiException}.
 */
public interface Disk extends Closeable {
  /** Returns a name for messages. */
  String name();

  /** Returns the bytes in a sector: 512, 1024, 2048 or 4096. */
  int sectorSize();

  /** Returns the number of sectors. */
  long sectors();

  /** Returns the size in bytes. */
  default long sizeInBytes() {
    return sectors() * sectorSize();
  }

  /** Returns whether every write is refused. */
  boolean isReadOnly();

  /** Fills the rest of {@code buffer}, a whole number of sectors, and advances its position. */
  void read(long sector, ByteBuffer buffer) throws IOException;

  /**
   * Writes the rest of {@code buffer}, a whole number of sectors, and advances its position. After
   * a failure any of the sectors may have been written.
   */
  void write(long sector, ByteBuffer buffer) throws IOException;

  /**
   * Returns the first sector from this one on that may hold anything but zeros, which may be the
   * end. A disk that cannot tell without reading returns this sector. So does a layer that does not
   * override this, since it may have data where the disk below has none.
   */
  default long skipHole(long sector) throws IOException {
    return sector;
  }

  /** Makes sure that no later write is stored before the earlier ones. */
  void flush() throws IOException;

  /** Flushes, and waits until the hardware has stored all earlier writes. */
  void force() throws IOException;
}

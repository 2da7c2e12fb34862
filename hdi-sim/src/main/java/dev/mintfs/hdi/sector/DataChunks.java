package dev.mintfs.hdi.sector;

import dev.mintfs.hdi.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Goes through the chunks of a disk that are not all zeros, without reading its large holes. */
public final class DataChunks {
  /** Asking for the end of a hole can take as long as reading this much. */
  private static final long LEAST_PATIENCE = 8 << 20;

  private final Disk disk;
  private final byte[] bytes;
  private final byte[] zeros;
  private long next;
  private int length;

  public DataChunks(Disk disk, int chunkSize) {
    this.disk = disk;
    bytes = new byte[chunkSize];
    zeros = new byte[chunkSize];
  }

  /** Moves to the next chunk with data, and returns its number, or -1 at the end. */
  public long next() throws IOException {
    long size = disk.sizeInBytes();
    int sectors = bytes.length / disk.sectorSize();
    long patience = LEAST_PATIENCE;
    for (long blank = 0; next * bytes.length < size; ) {
      length = (int) Math.min(bytes.length, size - next * bytes.length);
      disk.read(next++ * sectors, ByteBuffer.wrap(bytes, 0, length));
      Arrays.fill(bytes, length, bytes.length, (byte) 0);
      if (!Arrays.equals(bytes, zeros)) {
        return next - 1;
      }
      blank += length;
      if (blank >= patience && next * bytes.length < size) {
        long data = disk.skipHole(next * sectors) / sectors;
        patience = data > next ? LEAST_PATIENCE : 2 * patience;
        next = Math.max(next, data);
        blank = 0;
      }
    }
    return -1;
  }

  /** Returns the chunk, which zeros fill up beyond the disk's end. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns how many of the chunk's bytes are on the disk. */
  public int length() {
    return length;
  }
}

package dev.mintfs.explore;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A disk that notes writes which are not wanted. It does not throw, since that could be caught. */
final class Fence extends ForwardingDisk {
  private final long end;
  private long trespass = -1;

  /** Allows writes to the sectors below {@code end}. */
  Fence(Disk disk, long end) {
    super(disk);
    this.end = end;
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    if (sector < 0 || sector + buffer.remaining() / sectorSize() > end) {
      trespass = Math.abs(sector);
    }
    super.write(sector, buffer);
  }

  @Override
  public void close() {
    if (trespass >= 0) {
      throw new AssertionError("wrote at sector " + trespass + ", with the fence at " + end);
    }
  }
}

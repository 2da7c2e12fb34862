package dev.mintfs.explore;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A disk that notes writes which are not wanted. It does not throw, since that could be caught. */
final class Fence extends ForwardingDisk {
  private final long first;
  private final long end;
  private long trespass = -1;

  /** Allows writes to the sectors from {@code first} up to {@code end}. */
  Fence(Disk disk, long first, long end) {
    super(disk);
    this.first = first;
    this.end = end;
  }

  /** Allows no writes. */
  static Fence reading(Disk disk) {
    return new Fence(disk, 0, 0);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    if (sector < first || sector + buffer.remaining() / sectorSize() > end) {
      trespass = Math.abs(sector);
    }
    super.write(sector, buffer);
  }

  @Override
  public void close() {
    if (trespass >= 0) {
      throw new AssertionError(
          "wrote at sector " + trespass + ", outside [" + first + ", " + end + ")");
    }
  }
}

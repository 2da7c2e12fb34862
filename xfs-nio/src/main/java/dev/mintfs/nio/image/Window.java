package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A part of a disk. */
final class Window extends ForwardingDisk {
  private final long first;
  private final long sectors;

  private Window(Disk disk, long first, long sectors) {
    super(disk);
    this.first = first;
    this.sectors = sectors;
  }

  static Disk of(Disk disk, long offset, long limit) throws MintException {
    if (offset == 0 && limit == 0) {
      return disk;
    }
    int sector = disk.sectorSize();
    if (offset % sector != 0 || limit % sector != 0) {
      throw new MintException(
          ErrorCode.EINVAL, "offset and size must be multiples of " + sector + " bytes");
    }
    long rest = disk.sizeInBytes() - offset;
    if (rest < limit) {
      throw new MintException(
          ErrorCode.EINVAL, "the disk has only " + Sizes.format(disk.sizeInBytes()));
    }
    return new Window(disk, offset / sector, (limit == 0 ? rest : limit) / sector);
  }

  @Override
  public long sectors() {
    return sectors;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    super.read(first + sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    super.write(first + sector, buffer);
  }
}

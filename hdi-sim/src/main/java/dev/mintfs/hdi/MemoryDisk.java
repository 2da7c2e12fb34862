package dev.mintfs.hdi;

import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.XhdiException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A disk on the heap. Only sectors that were given something other than zeros take memory. Closing
 * it does nothing, so it can be mounted again.
 */
public final class MemoryDisk implements Disk {
  private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;

  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final PageTree pages;
  private final int sectorSize;
  private final long sectors;
  private volatile boolean readOnly;

  /** Makes a disk of zeros with 512-byte sectors. */
  public MemoryDisk(long bytes) {
    this(bytes, Sectors.MIN_SIZE);
  }

  /**
   * Makes a disk of zeros.
   *
   * @throws IllegalArgumentException unless {@code bytes} is a whole number of sectors
   */
  public MemoryDisk(long bytes, int sectorSize) {
    this(new PageTree(bytes), Sectors.in(bytes, Sectors.checkSize(sectorSize)), sectorSize);
  }

  private MemoryDisk(PageTree pages, long sectors, int sectorSize) {
    this.pages = pages;
    this.sectors = sectors;
    this.sectorSize = sectorSize;
  }

  /** Makes a disk with 512-byte sectors from a copy of a raw image. */
  public static MemoryDisk of(byte[] image) {
    return of(image, Sectors.MIN_SIZE);
  }

  /** Makes a disk from a copy of a raw image, leaving out an incomplete last sector. */
  public static MemoryDisk of(byte[] image, int sectorSize) {
    int length = image.length - image.length % Sectors.checkSize(sectorSize);
    MemoryDisk disk = new MemoryDisk(length, sectorSize);
    disk.store(0, ByteBuffer.wrap(image, 0, length));
    return disk;
  }

  /** Returns an independent, writable disk with the same contents, in constant time. */
  public MemoryDisk snapshot() {
    lock.writeLock().lock();
    try {
      return new MemoryDisk(pages.fork(), sectors, sectorSize);
    } finally {
      lock.writeLock().unlock();
    }
  }

  /**
   * Returns the contents as a raw image.
   *
   * @throws IllegalStateException if the disk is too large for an array
   */
  public byte[] toByteArray() {
    if (sizeInBytes() > LARGEST_ARRAY) {
      throw new IllegalStateException(sizeInBytes() + " bytes do not fit in an array");
    }
    byte[] image = new byte[(int) sizeInBytes()];
    load(0, ByteBuffer.wrap(image));
    return image;
  }

  /** Sets or lifts write protection, like the tab on a floppy. */
  public void setReadOnly(boolean readOnly) {
    this.readOnly = readOnly;
  }

  @Override
  public String name() {
    return "memory";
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
  public void read(long sector, ByteBuffer buffer) throws XhdiException {
    Sectors.checkRange(this, sector, buffer);
    load(sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws XhdiException {
    Sectors.checkWrite(this, sector, buffer);
    store(sector, buffer);
  }

  @Override
  public void flush() {}

  @Override
  public void force() {}

  @Override
  public void close() {}

  private void load(long sector, ByteBuffer buffer) {
    lock.readLock().lock();
    try {
      pages.read(sector * sectorSize, buffer);
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Writes sectors that are known to lie on the disk. */
  void store(long sector, ByteBuffer buffer) {
    lock.writeLock().lock();
    try {
      pages.write(sector * sectorSize, buffer);
    } finally {
      lock.writeLock().unlock();
    }
  }
}

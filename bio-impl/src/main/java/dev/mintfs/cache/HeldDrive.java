package dev.mintfs.cache;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xhdi.TargetInfo.Flag;
import java.io.IOException;
import java.time.InstantSource;
import java.util.Set;

/** A held drive: its geometry, its mode, and its share of the cache's structures. */
final class HeldDrive implements Di {
  /** The switches of a drive number, which outlive its DI. */
  static final class Settings {
    volatile boolean writeProtect;
    volatile boolean writeBack;
  }

  /**
   * What a drive is.
   *
   * @param number its drive number
   * @param sectors its length in physical sectors
   * @param id its partition's type
   * @param flags its device's abilities
   */
  record Identity(int number, long sectors, String id, Set<Flag> flags) {}

  /** Offsets stay below this, so that sums of them cannot overflow. */
  private static final long MAX_BYTES = 1L << 61;

  final UnitPool pool;
  final Pins pins;
  final DevicePort port;
  final Settings settings;
  final UnitTable table = new UnitTable();
  final Overlaps overlaps = new Overlaps();
  final RunDetector runs = new RunDetector();
  final WriteQueue queue;
  final WriteBack writeBack;

  /** Tells this DI from all others of the cache, earlier ones included. */
  final long serial;

  /** How many units are being read. Guarded by the pool's monitor. */
  int loading;

  /** Whether nothing has been changed since an invalidation, so that freeing needs no device. */
  volatile boolean abandoned;

  volatile boolean freed;

  private final Identity identity;
  private final boolean mediumProtected;
  private volatile int logicalShift;

  HeldDrive(
      UnitPool pool, DevicePort port, Identity identity, Settings settings, InstantSource clock) {
    this.pool = pool;
    this.pins = pool.pins;
    this.port = port;
    this.identity = identity;
    this.settings = settings;
    this.serial = pool.nextSerial();
    this.mediumProtected = identity.flags().contains(Flag.WRITE_PROTECTED);
    this.logicalShift = Integer.numberOfTrailingZeros(port.sectorSize);
    this.queue = new WriteQueue(pool, port, clock);
    this.writeBack = new WriteBack(pool, port, queue);
  }

  /** Returns where a logical sector starts, or -1 if no drive has such a sector. */
  long offsetOf(long sector) {
    int shift = logicalShift;
    return sector >= 0 && sector < MAX_BYTES >> shift ? sector << shift : -1;
  }

  /** Returns where a run of blocks starts, having checked that the drive holds it. */
  long locate(long sector, int blocks, int blockSize) throws MintException {
    checkBlockSize(blockSize);
    if (blocks < 0) {
      throw new IllegalArgumentException("cannot transfer " + blocks + " blocks");
    }
    long offset = offsetOf(sector);
    if (!contains(offset, (long) blocks * blockSize)) {
      long end = sizeInBytes() >> logicalShift;
      throw new MintException(
          ErrorCode.ESECTOR,
          "sector "
              + (offset < 0 ? sector : Math.max(sector, end))
              + " is outside the drive, which has "
              + end
              + " sectors of "
              + logicalSectorSize()
              + " bytes");
    }
    return offset;
  }

  boolean contains(long offset, long length) {
    return offset >= 0 && length <= sizeInBytes() - offset;
  }

  void checkBlockSize(int blockSize) {
    if (blockSize <= 0 || (blockSize & (port.sectorSize - 1)) != 0) {
      throw new IllegalArgumentException(
          "a block of "
              + blockSize
              + " bytes is no multiple of the sector size "
              + port.sectorSize);
    }
  }

  void checkHeld() {
    if (freed) {
      throw new IllegalStateException("the DI of " + this + " has been freed");
    }
  }

  void checkUsable() throws MintException {
    checkHeld();
    if (port.mediumChanged) {
      throw new MintException(ErrorCode.ECHMEDIA);
    }
  }

  void checkWritable() throws MintException {
    checkUsable();
    if (isWriteProtected()) {
      throw new MintException(ErrorCode.EROFS, "the drive is write-protected");
    }
  }

  void setLogicalSectorSize(int bytes) {
    checkSectorSize(bytes, port.sectorSize);
    logicalShift = Integer.numberOfTrailingZeros(bytes);
  }

  static void checkSectorSize(int bytes, int least) {
    if (bytes < least || Integer.bitCount(bytes) != 1) {
      throw new IllegalArgumentException(
          "the sector size must be a power of two from " + least + ", not " + bytes);
    }
  }

  /** Drops every unit and change. */
  void dropAll() {
    writeBack.lock.lock();
    try {
      synchronized (pool) {
        for (CacheUnit unit : overlaps.all()) {
          queue.discard(unit);
          pool.drop(unit);
        }
        pool.catchUp();
      }
      writeBack.forgetFailure();
    } finally {
      writeBack.lock.unlock();
    }
  }

  boolean isMediumProtected() {
    return mediumProtected;
  }

  @Override
  public int drive() {
    return identity.number();
  }

  @Override
  public long start() {
    return port.start;
  }

  @Override
  public long size() {
    return Math.min(
        identity.sectors(), MAX_BYTES >> Integer.numberOfTrailingZeros(port.sectorSize));
  }

  @Override
  public int physicalSectorSize() {
    return port.sectorSize;
  }

  @Override
  public int logicalSectorSize() {
    return 1 << logicalShift;
  }

  @Override
  public String id() {
    return identity.id();
  }

  @Override
  public boolean isWriteProtected() {
    return mediumProtected || settings.writeProtect;
  }

  @Override
  public boolean isWriteBack() {
    return settings.writeBack;
  }

  @Override
  public boolean isRemovable() {
    return identity.flags().contains(Flag.REMOVABLE);
  }

  @Override
  public boolean diskChanged() throws IOException {
    checkHeld();
    return port.pollMedium();
  }

  @Override
  public String toString() {
    return "drive " + identity.number();
  }
}

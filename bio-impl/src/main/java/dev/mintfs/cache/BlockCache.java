package dev.mintfs.cache;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Config;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.CacheUnit.State;
import dev.mintfs.cache.Loader.Purpose;
import dev.mintfs.cache.Pins.Pin;
import dev.mintfs.xhdi.Xhdi;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The block cache: one memory budget for any number of drives.
 *
 * <pre>{@code
 * try (BlockCache cache = BlockCache.builder(xhdi).budget(100 << 10).build()) {
 *   Di di = cache.getDi(0);
 *   short magic = cache.read(di, 2, 1024).data().getShort(16);
 * }
 * }</pre>
 */
public final class BlockCache implements Bio, Closeable {
  private static final int MAX_BLOCK = 64 << 10;
  private static final int MAX_RESIDENT = 16 << 20;

  private final int revision;
  private final int maxBlock;
  private final UnitPool pool;
  private final Pins pins;
  private final HitLog hitLog;
  private final DriveTable drives;
  private final LazyWriter writer;
  private final BackgroundThread readAheadThread = new BackgroundThread("mintfs-read-ahead");
  private final ReadAhead readAhead;
  private final Loader loader;
  private final Modifications modifications;
  private final LargeTransfers transfers;

  private BlockCache(Builder builder) {
    revision = builder.revision;
    maxBlock = (int) Math.min(MAX_BLOCK, Long.highestOneBit(builder.budget));
    pool = new UnitPool(builder.budget, builder.policy);
    pins = pool.pins;
    hitLog = pool.hitLog;
    drives = new DriveTable(builder.xhdi, pool, builder.clock);
    writer = new LazyWriter(pool, drives, builder);
    Executor executor = Objects.requireNonNullElse(builder.readAheadExecutor, readAheadThread);
    readAhead = new ReadAhead(pool, builder.readAhead, executor);
    loader = new Loader(pool, writer, readAhead);
    modifications = new Modifications(pool, writer);
    transfers = new LargeTransfers(pool, loader, modifications, readAhead, builder.maxCachedRun);
  }

  /** Starts a cache for the drives of an XHDI controller, and any of the caller's own. */
  public static Builder builder(Xhdi xhdi) {
    return new Builder(Objects.requireNonNull(xhdi));
  }

  /** Starts a cache only for devices of the caller's own; see {@link #resDi}. */
  public static Builder builder() {
    return new Builder(null);
  }

  /** Returns the counters and contents as they are now. */
  public CacheStats stats() {
    List<CacheUnit> units = new ArrayList<>();
    synchronized (pool) {
      for (HeldDrive drive : drives.all()) {
        units.addAll(drive.overlaps.all());
      }
      synchronized (pool.counters) {
        return new CacheStats(pool.counters, pins.hits(), pool.usedBytes(), units);
      }
    }
  }

  /**
   * Does in this thread what background write-back does each second, for a caller that keeps time
   * itself. A failure is reported by the next sync of its drive.
   */
  public void runLazyWriter() {
    writer.round();
  }

  /**
   * Ends the cache's threads, and syncs and frees every drive. A drive whose sync fails stays held,
   * and another call tries it again.
   */
  @Override
  public void close() throws IOException {
    writer.stop();
    try {
      drives.close();
    } finally {
      readAheadThread.stop();
    }
  }

  @Override
  public int version() {
    return VERSION;
  }

  @Override
  public int revision() {
    return revision;
  }

  @Override
  public int config(int drive, Config setting, Config.Mode mode) throws IOException {
    pins.current().release();
    DriveTable.checkNumber(drive);
    return switch (setting) {
      case WRITE_PROTECT -> drives.writeProtect(drive, mode) ? 1 : 0;
      case WRITE_BACK -> drives.writeBack(drive, mode) ? 1 : 0;
      case MAX_BLOCK -> maxBlock;
    };
  }

  @Override
  public Di getDi(int drive) throws IOException {
    pins.current().release();
    return drives.open(drive);
  }

  @Override
  public Di resDi(int drive, long start, long size, Device device) throws IOException {
    pins.current().release();
    return drives.reserve(drive, start, size, Objects.requireNonNull(device));
  }

  @Override
  public void freeDi(Di di) throws IOException {
    drives.free(enter(di));
  }

  @Override
  public void setPshift(Di di, int physical) throws IOException {
    drives.setPhysicalSectorSize(enter(di), physical);
  }

  @Override
  public void setLshift(Di di, int logical) {
    enter(di).setLogicalSectorSize(logical);
  }

  @Override
  public @Nullable Unit lookup(Di di, long sector, int blockSize) throws IOException {
    HeldDrive drive = driveOf(di);
    CacheUnit unit = hit(drive, sector, blockSize);
    if (unit != null) {
      return unit;
    }
    drive.checkBlockSize(blockSize);
    return loader.find(drive, drive.offsetOf(sector), blockSize);
  }

  @Override
  public Unit getUnit(Di di, long sector, int blockSize) throws IOException {
    HeldDrive drive = driveOf(di);
    CacheUnit unit = hit(drive, sector, blockSize);
    return unit != null ? unit : miss(drive, sector, blockSize, Purpose.OVERWRITE);
  }

  @Override
  public Unit read(Di di, long sector, int blockSize) throws IOException {
    HeldDrive drive = driveOf(di);
    CacheUnit unit = hit(drive, sector, blockSize);
    return unit != null ? unit : miss(drive, sector, blockSize, Purpose.READ);
  }

  @Override
  public void write(Unit unit) throws IOException {
    CacheUnit valid = validUnit(unit);
    modifications.mark(valid, 0);
    if (!valid.drive.isWriteBack()) {
      valid.drive.writeBack.write(valid);
    }
  }

  @Override
  public void lRead(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer)
      throws IOException {
    HeldDrive drive = enter(di);
    long offset = drive.locate(sector, blocks, blockSize);
    ByteBuffer run = head(buffer, blocks, blockSize);
    if (buffer.isReadOnly()) {
      throw new IllegalArgumentException("the buffer is read-only");
    }
    if (blocks > 0) {
      transfers.read(drive, offset, blockSize, run);
      buffer.position(buffer.position() + run.limit());
    }
  }

  @Override
  public void lWrite(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer)
      throws IOException {
    HeldDrive drive = enter(di);
    long offset = drive.locate(sector, blocks, blockSize);
    ByteBuffer run = head(buffer, blocks, blockSize);
    transfers.write(drive, offset, blockSize, run);
    buffer.position(buffer.position() + run.limit());
  }

  @Override
  public void preRead(Di di, long[] sectors, int blockSize) {
    HeldDrive drive = enter(di);
    drive.checkBlockSize(blockSize);
    if (blockSize <= maxBlock) {
      readAhead.hint(drive, sectors, blockSize);
    }
  }

  @Override
  public LockedUnit lock(Unit unit) {
    CacheUnit own = unitOf(unit);
    own.lock();
    return own;
  }

  @Override
  public void unlock(Unit unit) {
    unitOf(unit).close();
  }

  @Override
  public void markModified(Unit unit) throws IOException {
    modifications.mark(validUnit(unit), 0);
  }

  @Override
  public void markModified(Unit unit, int rank) throws IOException {
    offered(3, "ranked markModified");
    if (rank < 0 || rank > MAX_RANK) {
      throw new IllegalArgumentException("a rank is from 0 to " + MAX_RANK + ", not " + rank);
    }
    CacheUnit valid = validUnit(unit);
    if (modifications.mark(valid, rank)) {
      writer.relieve(valid.drive);
    }
  }

  @Override
  public void syncDrv(Di di) throws IOException {
    enter(di).writeBack.sync();
  }

  @Override
  public void validate(Di di, int maxBlockSize) throws IOException {
    enter(di);
    checkFits(maxBlockSize, maxBlock);
  }

  @Override
  public void invalidate(Di di) {
    HeldDrive drive = enter(di);
    drive.dropAll();
    drive.abandoned = true;
  }

  @Override
  public Unit getResident(Di di, long sector, int blockSize) throws IOException {
    offered(1, "getResident");
    CacheUnit unit = miss(enter(di), sector, blockSize, Purpose.RESIDENT);
    pool.addResidents(unit, 1);
    pins.current().release();
    return unit;
  }

  @Override
  public void relResident(Unit unit) throws IOException {
    offered(1, "relResident");
    CacheUnit own = unitOf(unit);
    if (pool.addResidents(own, -1) == 0 && own.isDirty()) {
      own.drive.writeBack.write(own);
    }
  }

  @Override
  public void remove(Unit unit) {
    offered(2, "remove");
    modifications.remove(validUnit(unit));
  }

  /** The path of a hit: no lock, no allocation, and one fence. */
  private @Nullable CacheUnit hit(HeldDrive drive, long sector, int size) throws MintException {
    drive.checkUsable();
    CacheUnit unit = drive.table.get(drive.offsetOf(sector), size);
    if (unit == null || unit.state != State.READY) {
      return null;
    }
    Pin pin = pins.current();
    pin.held = unit.serial;
    if (unit.state != State.READY) {
      pin.release();
      return null;
    }
    pin.hits++;
    hitLog.record(unit);
    return unit;
  }

  private CacheUnit miss(HeldDrive drive, long sector, int size, Purpose purpose)
      throws MintException {
    long offset = drive.locate(sector, 1, size);
    checkFits(size, purpose == Purpose.RESIDENT ? MAX_RESIDENT : maxBlock);
    return loader.acquire(drive, offset, size, purpose);
  }

  /** Begins a call that returns no unit, and so ends the validity of the last one. */
  private HeldDrive enter(Di di) {
    HeldDrive drive = driveOf(di);
    drive.checkHeld();
    pins.current().release();
    return drive;
  }

  private HeldDrive driveOf(Di di) {
    if (di instanceof HeldDrive drive && drive.pool == pool) {
      return drive;
    }
    throw new IllegalArgumentException("the DI is not from this cache");
  }

  private CacheUnit unitOf(Unit unit) {
    if (unit instanceof CacheUnit own && own.drive.pool == pool) {
      return own;
    }
    throw new IllegalArgumentException("the unit is not from this cache");
  }

  private CacheUnit validUnit(Unit unit) {
    CacheUnit own = unitOf(unit);
    own.requireValid();
    return own;
  }

  private void offered(int since, String call) {
    if (revision < since) {
      throw new UnsupportedOperationException(
          call + " needs revision " + since + ", but the cache is revision " + revision);
    }
  }

  private static void checkFits(int size, int limit) throws MintException {
    if (size > limit) {
      throw new MintException(
          ErrorCode.ENOMEM, "the cache holds blocks of up to " + limit + " bytes, not " + size);
    }
  }

  private static ByteBuffer head(ByteBuffer buffer, int blocks, int blockSize) {
    long length = (long) blocks * blockSize;
    if (length > buffer.remaining()) {
      throw new IllegalArgumentException(
          "the transfer has " + length + " bytes, but the buffer only " + buffer.remaining());
    }
    return buffer.slice(buffer.position(), (int) length);
  }

  /** Collects a cache's settings. */
  public static final class Builder {
    private static final long DEFAULT_BUDGET = 32 << 20;

    final @Nullable Xhdi xhdi;
    long budget = Math.min(DEFAULT_BUDGET, Runtime.getRuntime().maxMemory() / 8);
    int revision = REVISION;
    Policy policy = Policy.ADAPTIVE;
    int maxCachedRun = 32 << 10;
    boolean readAhead = true;
    @Nullable Executor readAheadExecutor;
    boolean backgroundWriteBack = true;
    long dirtyLimit = -1;
    Duration maxDirtyAge = Duration.ofSeconds(5);
    InstantSource clock = InstantSource.system();

    private Builder(@Nullable Xhdi xhdi) {
      this.xhdi = xhdi;
    }

    /**
     * Sets the bytes that units, and their copies waiting to be written, may take on all drives
     * together. Memory is taken as needed. The default is 32 MiB, or an eighth of the heap if that
     * is less.
     */
    public Builder budget(long bytes) {
      require(
          bytes >= DriveTable.MIN_SECTOR_SIZE, "the cache needs at least 512 bytes, not " + bytes);
      budget = bytes;
      return this;
    }

    /** Makes the cache present an older revision, and refuse newer calls. */
    public Builder revision(int revision) {
      require(revision >= 0 && revision <= REVISION, "there is no revision " + revision);
      this.revision = revision;
      return this;
    }

    /** Sets the replacement policy. The default is {@link Policy#ADAPTIVE}. */
    public Builder policy(Policy policy) {
      this.policy = Objects.requireNonNull(policy);
      return this;
    }

    /**
     * Sets the longest {@code lRead} or {@code lWrite} that goes through the cache. The default is
     * 32 KiB; an eighth of the budget is the most. 0 suits a device that has a cache of its own.
     */
    public Builder maxCachedRun(int bytes) {
      require(bytes >= 0, "a run cannot have " + bytes + " bytes");
      maxCachedRun = bytes;
      return this;
    }

    /**
     * Sets whether the cache looks for sequential and strided reading and reads ahead of it, as it
     * does by default. {@link Bio#preRead} works either way.
     */
    public Builder readAhead(boolean detect) {
      readAhead = detect;
      return this;
    }

    /**
     * Sets where reading ahead happens, in place of a thread of the cache's own. {@code
     * Runnable::run} makes runs repeatable.
     */
    public Builder readAheadExecutor(Executor executor) {
      readAheadExecutor = Objects.requireNonNull(executor);
      return this;
    }

    /**
     * Sets whether a thread writes changes back, as it does by default. Without it, they wait for a
     * sync, an eviction, the dirty limit or {@link BlockCache#runLazyWriter}.
     */
    public Builder backgroundWriteBack(boolean background) {
      backgroundWriteBack = background;
      return this;
    }

    /**
     * Sets how many bytes may wait to be written before callers have to write some. The default is
     * a quarter of the budget.
     */
    public Builder dirtyLimit(long bytes) {
      require(bytes >= 0, "the dirty limit cannot be " + bytes);
      dirtyLimit = bytes;
      return this;
    }

    /** Sets the age from which the lazy writer takes a change in any case. The default is 5 s. */
    public Builder maxDirtyAge(Duration age) {
      require(!age.isNegative(), "the maximum age cannot be " + age);
      maxDirtyAge = age;
      return this;
    }

    /** Sets the clock that tells the age of changes. */
    public Builder clock(InstantSource clock) {
      this.clock = Objects.requireNonNull(clock);
      return this;
    }

    /** Returns a new cache. */
    public BlockCache build() {
      return new BlockCache(this);
    }

    private static void require(boolean condition, String message) {
      if (!condition) {
        throw new IllegalArgumentException(message);
      }
    }
  }
}

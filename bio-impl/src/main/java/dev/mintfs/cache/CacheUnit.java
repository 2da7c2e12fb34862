package dev.mintfs.cache;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.cache.replacement.Candidate;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One cached block. The package's documentation says who may touch which field. */
final class CacheUnit extends Candidate<CacheUnit> implements LockedUnit {
  /** What the bytes are worth. */
  enum State {
    /** A thread is reading them from the device. Others wait for it. */
    LOADING,
    /** They were never read: a caller is to set them all, and marking makes the unit ready. */
    BLANK,
    /** They were read ahead, and nobody has asked for them yet. */
    PREFETCHED,
    /** They are the block's contents. Only this state serves hits without a lock. */
    READY,
    /** The unit has left the cache, or is about to unless somebody turns out to hold it. */
    GONE
  }

  /** Which of the pool's lists the unit is in. */
  enum Place {
    NONE,
    POLICY,
    /** Read ahead and not yet used. */
    PREFETCHED,
    /** Chosen for eviction while dirty. */
    CLEANING,
    /** Chosen for eviction while dirty, and clean by now. */
    CLEANED,
    /** Resident, and so in no list and outside the budget. */
    RESIDENT
  }

  private static final AtomicIntegerFieldUpdater<CacheUnit> LOCKS =
      AtomicIntegerFieldUpdater.newUpdater(CacheUnit.class, "locks");

  /** Bytes from the start of the drive. */
  final long offset;

  /** Differs from that of every other unit of the cache, and is never 0. */
  final long serial;

  final HeldDrive drive;
  final byte[] bytes;

  volatile State state;

  /** 1 while the unit is in the {@link HitLog}. */
  volatile int logged;

  @Nullable CacheUnit nextLogged;

  /** Orders the hits since the last miss, for a policy that needs it. Written without a lock. */
  long lastHit;

  /** {@link #lastHit} as it was when the log was drained. */
  long sortKey;

  /** The newest change that is not on disk yet; null if the unit is clean. */
  volatile @Nullable QueuedChange latest;

  volatile int residents;
  private volatile int locks;

  Place place = Place.NONE;
  boolean inTable;

  /** Whether the disk may have changed under a unit that is loading. */
  boolean stale;

  /** Whether another unit may cover some of the same bytes. */
  boolean overlapped;

  /** For an overlapped unit that is not blank, the bytes that the other units know of. */
  byte @Nullable [] shared;

  CacheUnit(HeldDrive drive, long offset, int size, long serial, State state) {
    super(size);
    this.drive = drive;
    this.offset = offset;
    this.serial = serial;
    this.state = state;
    this.bytes = new byte[size];
  }

  @Override
  protected long key() {
    return (offset >>> 9) + (drive.serial * 65_537 + size) * 0x9E3779B97F4A7C15L;
  }

  long end() {
    return offset + size;
  }

  boolean hasContents() {
    State now = state;
    return now == State.READY || now == State.PREFETCHED;
  }

  boolean isLocked() {
    return locks > 0;
  }

  /** Returns whether the calling thread may use the unit. */
  boolean isValid() {
    return drive.pins.current().held == serial || locks > 0 || residents > 0;
  }

  void requireValid() {
    if (!isValid()) {
      throw usedTooLate();
    }
  }

  void lock() {
    // Without a pin or residency of its own, a caller may only add to a lock that still stands.
    int least = drive.pins.current().held == serial || residents > 0 ? 0 : 1;
    for (int count = locks; count >= least; count = locks) {
      if (LOCKS.compareAndSet(this, count, count + 1)) {
        return;
      }
    }
    throw usedTooLate();
  }

  @Override
  public void close() {
    for (int count = locks; count > 0; count = locks) {
      if (LOCKS.compareAndSet(this, count, count - 1)) {
        return;
      }
    }
    throw new IllegalStateException(this + " is not locked");
  }

  @Override
  public ByteBuffer data() {
    requireValid();
    return ByteBuffer.wrap(bytes);
  }

  @Override
  public Di di() {
    return drive;
  }

  @Override
  public long sector() {
    return offset / drive.logicalSectorSize();
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isDirty() {
    return latest != null;
  }

  @Override
  public String toString() {
    return "the unit of " + size + " bytes at sector " + sector() + " of " + drive;
  }

  private IllegalStateException usedTooLate() {
    return new IllegalStateException(
        this + " was used too late: it is valid until the thread's next Bio call, unless locked");
  }
}

package dev.mintfs.testkit.watch;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A unit in a driver's hands. Its {@link CheckedBio} guards all that changes here. */
final class CheckedUnit implements LockedUnit {
  final Unit real;
  final CallSite origin;

  /** Where each lock that is still open was taken. */
  final Deque<CallSite> locks = new ArrayDeque<>(1);

  boolean resident;

  /** Whether the cache was told to forget the block, so that changes no longer matter. */
  boolean dropped;

  /** What ended the unit's validity, in words; null while it is valid. */
  @Nullable String endedBy;

  CallSite endedAt = CallSite.UNKNOWN;

  private final CheckedBio bio;
  private final long start;
  private final int size;
  private @Nullable Shadow shadow;

  /** The block's bytes, and a copy of them as they were when last marked or first seen. */
  private record Shadow(ByteBuffer live, ByteBuffer marked) {}

  CheckedUnit(CheckedBio bio, Unit real, CallSite origin) {
    this.bio = bio;
    this.real = real;
    this.origin = origin;
    this.start = real.sector() * real.di().logicalSectorSize();
    this.size = real.size();
  }

  @Override
  public ByteBuffer data() {
    synchronized (bio) {
      bio.requireValid(this, "data()");
      if (shadow == null) {
        shadow = new Shadow(real.data(), ByteBuffer.allocate(size).put(real.data()).flip());
      }
    }
    return real.data();
  }

  @Override
  public Di di() {
    return real.di();
  }

  @Override
  public long sector() {
    return real.sector();
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isDirty() {
    return real.isDirty();
  }

  @Override
  public void close() {
    bio.unlock(this);
  }

  @Override
  public String toString() {
    return "the unit of " + size + " bytes at byte " + start;
  }

  long start() {
    return start;
  }

  boolean isHeld() {
    return resident || !locks.isEmpty();
  }

  boolean isSameBlock(CheckedUnit other) {
    return start == other.start && size == other.size;
  }

  /** Returns the offset of the first change that was not marked, or -1. */
  int unmarkedOffset() {
    return shadow == null || dropped ? -1 : shadow.live.mismatch(shadow.marked);
  }

  /** Takes the unit's share of a range of the drive as marked. */
  void accept(long from, long length) {
    long first = Math.max(from, start);
    long end = Math.min(from + length, start + size);
    if (shadow != null && first < end) {
      int at = (int) (first - start);
      shadow.marked.put(at, shadow.live, at, (int) (end - first));
    }
  }
}

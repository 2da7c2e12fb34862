package dev.mintfs.hdi.sim;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A read, write or flush that was given to a {@link SimulatedDisk}. */
public final class Request {
  enum Kind {
    READ,
    WRITE,
    FLUSH
  }

  final Kind kind;
  final ByteBuffer buffer;

  /** Virtual time in nanoseconds, like {@link #finished}. */
  final long submitted;

  private final SimulatedDisk disk;
  private final long caller;
  private final long sector;
  private final int count;

  /** Set before {@link #finished}. */
  @Nullable IOException failure;

  volatile long finished = -1;

  Request(SimulatedDisk disk, Kind kind, long caller, long sector, ByteBuffer buffer, long now) {
    this.disk = disk;
    this.kind = kind;
    this.caller = caller;
    this.sector = sector;
    this.buffer = buffer;
    this.count = buffer.remaining() / disk.sectorSize();
    this.submitted = now;
  }

  /** Returns the number that the caller gave as its own; 0 for a flush. */
  public long caller() {
    return caller;
  }

  /** Returns the first sector; 0 for a flush. */
  public long sector() {
    return sector;
  }

  /** Returns whether the request has ended, well or badly. Lets no time pass. */
  public boolean isDone() {
    return finished >= 0;
  }

  /** Lets virtual time pass until the request is done, and throws its failure if it has one. */
  public void await() throws IOException {
    disk.complete(this);
    if (failure != null) {
      throw failure;
    }
  }

  /**
   * Returns the disk's {@link SimulatedDisk#elapsed} time at the end of the request.
   *
   * @throws IllegalStateException if it is not done
   */
  public Duration finishedAt() {
    if (!isDone()) {
      throw new IllegalStateException("the request is not done");
    }
    return Duration.ofNanos(finished);
  }

  /**
   * Returns the time from submission to the end.
   *
   * @throws IllegalStateException if the request is not done
   */
  public Duration latency() {
    return finishedAt().minusNanos(submitted);
  }

  boolean isRead() {
    return kind == Kind.READ;
  }

  /** Returns the sector after the last. */
  long end() {
    return sector + count;
  }

  boolean overlaps(Request other) {
    return sector < other.end() && other.sector < end();
  }
}

package dev.mintfs.hdi.sim;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sim.Request.Kind;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A layer that gives another disk the queue and the timing of a spinning one.
 *
 * <p>Time is virtual. It passes only while somebody waits for a request or calls {@link #pass}, and
 * nothing sleeps, so the same calls in the same order always take the same time. The {@code submit}
 * calls queue a request and return. The calls of {@link Disk} queue one and wait for it, with each
 * thread as a caller of its own.
 *
 * <p>Requests reach the disk below in the {@link Scheduler}'s order, neighbours as one transfer.
 * Overlapping requests keep their order, and none crosses a flush.
 */
public final class SimulatedDisk extends ForwardingDisk {
  private final int writeBehind;

  // Guarded by this.
  private final Spindle spindle;

  /** The writes that have returned and whose outcome has not been looked at, oldest first. */
  private final List<Request> behind = new ArrayList<>();

  private @Nullable IOException unreported;
  private boolean closed;

  private SimulatedDisk(Builder settings) {
    super(settings.medium);
    spindle = new Spindle(settings);
    writeBehind = settings.writeBehind;
  }

  /** Starts a disk whose sectors are those of another, which is closed with it. */
  public static Builder on(Disk medium) {
    return new Builder(Objects.requireNonNull(medium));
  }

  /**
   * Queues a read into the rest of {@code buffer}, which is the disk's until the request is done.
   *
   * @param caller any number that tells this caller from the others
   */
  public Request submitRead(long caller, long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRead(this, sector, buffer);
    return submit(Kind.READ, caller, sector, buffer);
  }

  /**
   * Queues a write of the rest of {@code buffer}, which is copied and can be used again at once.
   *
   * @param caller any number that tells this caller from the others
   */
  public Request submitWrite(long caller, long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkWrite(this, sector, buffer);
    ByteBuffer copy = ByteBuffer.allocate(buffer.remaining()).put(buffer).flip();
    return submit(Kind.WRITE, caller, sector, copy);
  }

  /** Queues a flush, which follows all earlier requests and precedes all later ones. */
  public Request submitFlush() throws IOException {
    return submit(Kind.FLUSH, 0, 0, ByteBuffer.allocate(0));
  }

  /** Returns the virtual time since the disk was built. */
  public synchronized Duration elapsed() {
    return Duration.ofNanos(spindle.now());
  }

  /** Lets virtual time pass, as while a caller thinks. The disk works on meanwhile. */
  public synchronized void pass(Duration time) {
    long limit = after(time);
    while (spindle.advance(limit)) {
      // Each round ends one transfer.
    }
  }

  /** Lets at most this much time pass, and returns true as soon as any request has ended. */
  public synchronized boolean passUntilCompletion(Duration most) {
    return spindle.advance(after(most));
  }

  /**
   * Does the same for disks that work side by side. Their clocks must agree, and then still do. No
   * other thread may use them meanwhile.
   */
  public static boolean passUntilCompletion(List<SimulatedDisk> disks, Duration most) {
    long limit = disks.get(0).after(most);
    for (boolean any = false; ; ) {
      long next = limit;
      for (SimulatedDisk disk : disks) {
        next = Math.min(next, disk.nextEvent(limit));
      }
      for (SimulatedDisk disk : disks) {
        any |= disk.advance(next);
      }
      if (any || next == limit) {
        return any;
      }
    }
  }

  /** Returns the counters as they are now. */
  public synchronized DiskStats stats() {
    return spindle.stats();
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    submitRead(Thread.currentThread().getId(), sector, buffer).await();
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Request request = submitWrite(Thread.currentThread().getId(), sector, buffer);
    if (writeBehind == 0) {
      request.await();
    } else {
      leaveBehind(request);
    }
  }

  @Override
  public synchronized void flush() throws IOException {
    submitFlush().await();
    collectOutcomes();
    IOException failure = unreported;
    unreported = null;
    if (failure != null) {
      throw new XhdiException(
          XhdiError.WRITE_ERROR, "a queued write failed: " + failure.getMessage(), failure);
    }
  }

  @Override
  public void force() throws IOException {
    flush();
    super.force();
  }

  /** Completes all requests, and closes the disk below. The time and counters can still be read. */
  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    try {
      flush();
    } finally {
      closed = true;
      super.close();
    }
  }

  private synchronized long nextEvent(long limit) {
    return spindle.nextEvent(limit);
  }

  private synchronized boolean advance(long limit) {
    return spindle.advance(limit);
  }

  synchronized void complete(Request request) {
    while (!request.isDone()) {
      spindle.advance(Long.MAX_VALUE);
    }
  }

  private synchronized Request submit(Kind kind, long caller, long sector, ByteBuffer buffer)
      throws XhdiException {
    if (closed) {
      throw new XhdiException(XhdiError.NOT_READY, "the simulated disk is closed");
    }
    Request request = new Request(this, kind, caller, sector, buffer, spindle.now());
    if (kind == Kind.FLUSH || buffer.hasRemaining()) {
      spindle.add(request);
    } else {
      request.finished = spindle.now();
    }
    return request;
  }

  private synchronized void leaveBehind(Request write) {
    behind.add(write);
    for (collectOutcomes(); behind.size() > writeBehind; collectOutcomes()) {
      spindle.advance(Long.MAX_VALUE);
    }
  }

  private void collectOutcomes() {
    for (Request write : behind) {
      if (unreported == null) {
        unreported = write.failure;
      }
    }
    behind.removeIf(Request::isDone);
  }

  private long after(Duration time) {
    if (time.isNegative()) {
      throw new IllegalArgumentException("time cannot go back by " + time.negated());
    }
    return Math.addExact(spindle.now(), time.toNanos());
  }

  /** Collects a simulated disk's settings. */
  public static final class Builder {
    final Disk medium;
    Scheduler scheduler = Scheduler.DEADLINE;
    boolean merging = true;
    int writeBehind;
    int rpm = 7200;
    int heads = 2;
    int sectorsPerTrack = 128;
    long shortestSeek = 2_000_000;
    long longestSeek = 18_000_000;
    long overhead = 200_000;

    private Builder(Disk medium) {
      this.medium = medium;
    }

    /** Sets the scheduler. The default is {@link Scheduler#DEADLINE}. */
    public Builder scheduler(Scheduler scheduler) {
      this.scheduler = Objects.requireNonNull(scheduler);
      return this;
    }

    /** Sets whether queued neighbours become one transfer, as they do by default. */
    public Builder merging(boolean merging) {
      this.merging = merging;
      return this;
    }

    /**
     * Lets {@link SimulatedDisk#write} return while up to this many writes are still queued, as a
     * drive with a write cache does. Such a write's failure is thrown by the next flush, and its
     * bytes are lost. The default is 0.
     */
    public Builder writeBehind(int writes) {
      writeBehind = within(writes, 0, 4096, "the number of queued writes");
      return this;
    }

    /** Sets the turns in a minute. The default is 7200. */
    public Builder rpm(int rpm) {
      this.rpm = within(rpm, 1, 100_000, "the speed");
      return this;
    }

    /** Sets the size of a cylinder. The default is 2 heads and 128 sectors a track. */
    public Builder geometry(int heads, int sectorsPerTrack) {
      this.heads = within(heads, 1, 256, "the number of heads");
      this.sectorsPerTrack = within(sectorsPerTrack, 1, 65_536, "the number of sectors a track");
      return this;
    }

    /** Sets the seeks to the next cylinder and across the disk. The defaults are 2 and 18 ms. */
    public Builder seekTimes(Duration shortest, Duration longest) {
      if (shortest.compareTo(longest) > 0) {
        throw new IllegalArgumentException("the shortest seek is longer than the longest");
      }
      shortestSeek = nanos(shortest);
      longestSeek = nanos(longest);
      return this;
    }

    /** Sets the time that each transfer takes before the head moves. The default is 0.2 ms. */
    public Builder overhead(Duration overhead) {
      this.overhead = nanos(overhead);
      return this;
    }

    /** Returns a new disk at time zero, with its head at sector 0. */
    public SimulatedDisk build() {
      return new SimulatedDisk(this);
    }

    private static int within(int value, int min, int max, String what) {
      if (value < min || value > max) {
        throw new IllegalArgumentException(
            what + " is from " + min + " to " + max + ", not " + value);
      }
      return value;
    }

    private static long nanos(Duration time) {
      if (time.isNegative() || time.compareTo(Duration.ofMinutes(1)) > 0) {
        throw new IllegalArgumentException("a delay is from zero to a minute, not " + time);
      }
      return time.toNanos();
    }
  }
}

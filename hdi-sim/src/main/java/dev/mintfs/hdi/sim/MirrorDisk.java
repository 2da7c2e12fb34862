package dev.mintfs.hdi.sim;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the same sectors on two disks, and carries on when one fails. It is also the pattern for a
 * filter: extend {@link ForwardingDisk}, override the calls that matter, and hand the result to
 * whatever takes a {@link Disk}.
 *
 * <p>A half that fails where the other succeeds is lost: it is never read or written again, so what
 * it has missed cannot show. If both fail, the caller gets the error and the first half carries on
 * alone, unless it was a read, which leaves them alike.
 *
 * <p>The halves must start out equal. Which one is lost is not recorded on them, so look at {@link
 * #state} before closing, and copy the survivor before mirroring them again.
 */
public final class MirrorDisk extends ForwardingDisk {
  /** Which halves are in use. */
  public enum State {
    /** Both. */
    WHOLE,
    /** Only the second. */
    FIRST_LOST,
    /** Only the first. */
    SECOND_LOST
  }

  private interface Call {
    void on(Disk half) throws IOException;
  }

  private final Disk first;
  private final Disk second;

  // Guarded by this, which also makes overlapping writes reach both halves in the same order.
  private State state = State.WHOLE;
  private @Nullable IOException cause;

  /**
   * Stacks the mirror on two disks, which are closed with it.
   *
   * @throws IllegalArgumentException if they differ in size or sector size
   */
  public MirrorDisk(Disk first, Disk second) {
    super(first);
    if (first.sectors() != second.sectors() || first.sectorSize() != second.sectorSize()) {
      throw new IllegalArgumentException(
          "the halves of a mirror must be alike, not " + shape(first) + " and " + shape(second));
    }
    this.first = first;
    this.second = second;
  }

  /** Returns which halves are in use. */
  public synchronized State state() {
    return state;
  }

  /** Returns the failure that cost a half; empty while the mirror is whole. */
  public synchronized Optional<IOException> failure() {
    return Optional.ofNullable(cause);
  }

  @Override
  public String name() {
    return "mirror of " + first.name() + " and " + second.name();
  }

  @Override
  public synchronized boolean isReadOnly() {
    return state == State.WHOLE
        ? first.isReadOnly() || second.isReadOnly()
        : survivor().isReadOnly();
  }

  @Override
  public synchronized void read(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRead(this, sector, buffer);
    // Each try gets a view of its own, because a failed one may have moved the position.
    Call read = half -> half.read(sector, buffer.duplicate());
    if (state != State.WHOLE) {
      read.on(survivor());
    } else {
      IOException failure = attempt(read, first);
      if (failure != null) {
        read.on(second);
        lose(State.FIRST_LOST, failure);
      }
    }
    buffer.position(buffer.limit());
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkWrite(this, sector, buffer);
    onBoth(half -> half.write(sector, buffer.duplicate()));
    buffer.position(buffer.limit());
  }

  @Override
  public void flush() throws IOException {
    onBoth(Disk::flush);
  }

  @Override
  public void force() throws IOException {
    onBoth(Disk::force);
  }

  /** Closes both halves. As with a write, the failure of one alone shows only in {@link #state}. */
  @Override
  public synchronized void close() throws IOException {
    if (state != State.WHOLE) {
      attempt(Disk::close, state == State.FIRST_LOST ? first : second);
    }
    onBoth(Disk::close);
  }

  private synchronized void onBoth(Call call) throws IOException {
    if (state != State.WHOLE) {
      call.on(survivor());
      return;
    }
    IOException ofFirst = attempt(call, first);
    IOException ofSecond = attempt(call, second);
    if (ofSecond != null) {
      lose(State.SECOND_LOST, ofSecond);
      if (ofFirst != null) {
        throw ofFirst;
      }
    } else if (ofFirst != null) {
      lose(State.FIRST_LOST, ofFirst);
    }
  }

  private Disk survivor() {
    return state == State.FIRST_LOST ? second : first;
  }

  private void lose(State next, IOException failure) {
    state = next;
    cause = failure;
  }

  private static @Nullable IOException attempt(Call call, Disk half) {
    try {
      call.on(half);
      return null;
    } catch (IOException e) {
      return e;
    } catch (RuntimeException e) {
      return new IOException(half.name() + " failed: " + e, e);
    }
  }

  private static String shape(Disk disk) {
    return disk.sectors() + " sectors of " + disk.sectorSize() + " bytes";
  }
}

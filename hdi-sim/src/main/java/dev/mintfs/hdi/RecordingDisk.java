package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A layer that notes each call as it starts, whether or not it then succeeds. */
public final class RecordingDisk extends ForwardingDisk {
  /** A call of {@link Disk}. */
  public enum Kind {
    /** {@link Disk#read}. */
    READ,
    /** {@link Disk#write}. */
    WRITE,
    /** {@link Disk#flush}. */
    FLUSH,
    /** {@link Disk#force}. */
    FORCE
  }

  /**
   * One call.
   *
   * @param kind which call
   * @param sector the first sector, or 0 for a flush or force
   * @param count the number of sectors, or 0 for a flush or force
   */
  public record Transfer(Kind kind, long sector, int count) {}

  private final boolean listing;
  private final List<Transfer> transfers = new ArrayList<>();
  private final long[] counts = new long[Kind.values().length];
  private final long[] bytes = new long[counts.length];

  /** Stacks a layer that lists and counts calls on a disk. */
  public RecordingDisk(Disk below) {
    this(below, true);
  }

  private RecordingDisk(Disk below, boolean listing) {
    super(below);
    this.listing = listing;
  }

  /** Stacks a layer that only counts calls, and so takes no more memory as it runs. */
  public static RecordingDisk counting(Disk below) {
    return new RecordingDisk(below, false);
  }

  /** Returns the calls so far, in order, as a copy. */
  public synchronized List<Transfer> transfers() {
    return List.copyOf(transfers);
  }

  /** Returns the number of calls of a kind. */
  public synchronized long count(Kind kind) {
    return counts[kind.ordinal()];
  }

  /** Returns the bytes in all calls of a kind. */
  public synchronized long bytes(Kind kind) {
    return bytes[kind.ordinal()];
  }

  /** Forgets the calls so far. */
  public synchronized void clear() {
    transfers.clear();
    Arrays.fill(counts, 0);
    Arrays.fill(bytes, 0);
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    note(Kind.READ, sector, buffer.remaining());
    super.read(sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    note(Kind.WRITE, sector, buffer.remaining());
    super.write(sector, buffer);
  }

  @Override
  public void flush() throws IOException {
    note(Kind.FLUSH, 0, 0);
    super.flush();
  }

  @Override
  public void force() throws IOException {
    note(Kind.FORCE, 0, 0);
    super.force();
  }

  private synchronized void note(Kind kind, long sector, int length) {
    counts[kind.ordinal()]++;
    bytes[kind.ordinal()] += length;
    if (listing) {
      transfers.add(new Transfer(kind, sector, length / sectorSize()));
    }
  }
}

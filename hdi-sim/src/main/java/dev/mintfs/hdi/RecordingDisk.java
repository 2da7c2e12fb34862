package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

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
  private final Map<Kind, Long> counts = new EnumMap<>(Kind.class);
  private final Map<Kind, Long> bytes = new EnumMap<>(Kind.class);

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
    return counts.getOrDefault(kind, 0L);
  }

  /** Returns the bytes in all calls of a kind. */
  public synchronized long bytes(Kind kind) {
    return bytes.getOrDefault(kind, 0L);
  }

  /** Forgets the calls so far. */
  public synchronized void clear() {
    transfers.clear();
    counts.clear();
    bytes.clear();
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
    counts.put(kind, count(kind) + 1);
    bytes.put(kind, bytes(kind) + length);
    if (listing) {
      transfers.add(new Transfer(kind, sector, length / sectorSize()));
    }
  }
}

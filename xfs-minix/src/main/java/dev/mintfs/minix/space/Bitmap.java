package dev.mintfs.minix.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inode or the zone bitmap. Bit 0 is reserved. A block is read when it is first needed.
 *
 * <p>A released bit stays set until {@link #settle}, because the disk may still refer to what it
 * stands for. Only the counting methods are called in parallel.
 */
public final class Bitmap {
  private static final int UNKNOWN = -1;
  private static final int MAX_RELEASED_RUNS = 8192;

  /** A free run of this length is good enough for any file. */
  private static final int LONG_RUN = 1024;

  /** How many blocks with free bits are searched for a long enough run. */
  private static final int SEARCHED_BLOCKS = 4;

  public final BitOrder bitOrder;

  /** The bit after the last that may be handed out. */
  public final long end;

  private final VolumeIo io;
  private final WriteOrder order;
  private final long firstBlock;
  private final int perBlock;

  /** The clear bits of each block, or {@link #UNKNOWN}. */
  private final int[] clear;

  /** The sum of the known counts. */
  private long knownClear;

  /** Every block before this one is counted. */
  private int counted;

  private final List<Run> released = new ArrayList<>();
  private long releasedBits;

  /** Where the next search starts. */
  private long rotor = 1;

  /** The longest run worth searching for; a search that fails lowers it. */
  private long longestRun = LONG_RUN;

  Bitmap(VolumeIo io, WriteOrder order, BitOrder bitOrder, long firstBlock, long end) {
    this.io = io;
    this.order = order;
    this.bitOrder = bitOrder;
    this.firstBlock = firstBlock;
    this.end = end;
    perBlock = io.blockSize * 8;
    clear = new int[(int) Superblock.ceilDiv(end, perBlock)];
    Arrays.fill(clear, UNKNOWN);
  }

  /** Counts free and released bits, but only until it has seen {@code enough}. */
  public synchronized long available(long enough) throws IOException {
    while (knownClear + releasedBits < enough && counted < clear.length) {
      clearIn(counted);
      counted++;
    }
    return knownClear + releasedBits;
  }

  /** Returns whether so many bits can be taken, and settles if that needs released ones. */
  boolean provide(long bits) throws IOException {
    if (available(bits + releasedBits) - releasedBits >= bits) {
      return true;
    }
    if (available(bits) >= bits) {
      settle();
    }
    return knownClear >= bits;
  }

  public boolean isSet(long bit) throws IOException {
    int within = (int) (bit % perBlock);
    return bitOrder.next(read((int) (bit / perBlock)), within, within + 1, true) == within;
  }

  /**
   * Finds up to {@code wanted} of the bits that were {@linkplain #provide provided}: at {@code
   * goal} if that is free, or else in one piece if there is one nearby.
   */
  Run find(long goal, long wanted) throws IOException {
    if (goal > 0 && goal < end) {
      int block = (int) (goal / perBlock);
      Run run = runAt(read(block), block, (int) (goal % perBlock), wanted);
      if (run.length() > 0) {
        return run;
      }
    }
    Run best = null;
    int searched = 0;
    long start = rotor < end ? rotor : 1;
    // The first block comes twice: from the rotor on, and after the last from its start.
    for (int step = 0; step <= clear.length && searched < SEARCHED_BLOCKS; step++) {
      int block = (int) ((start / perBlock + step) % clear.length);
      int from = step == 0 ? (int) (start % perBlock) : first(block);
      Run run = clearIn(block) == 0 ? null : search(block, from, wanted);
      if (run != null) {
        if (isLongEnough(run, wanted)) {
          return run;
        }
        best = best == null || run.length() > best.length() ? run : best;
        searched++;
      }
    }
    if (best == null) {
      throw MintException.damaged("the bitmap at block " + firstBlock + " changed while in use");
    }
    longestRun = best.length();
    return best;
  }

  /** Sets the bits of a run that lies within one block. */
  void take(Run run) throws IOException {
    fill(run, true);
    rotor = run.end();
  }

  /** Frees a bit, after the changes that take away the references to it have been marked. */
  void release(long bit) throws IOException {
    if (bit >= end) {
      return;
    }
    int last = released.size() - 1;
    if (last >= 0 && released.get(last).end() == bit && bit % perBlock != 0) {
      Run run = released.get(last);
      released.set(last, new Run(run.start(), run.length() + 1));
    } else {
      if (released.size() == MAX_RELEASED_RUNS) {
        settle();
      }
      released.add(new Run(bit, 1));
    }
    releasedBits++;
  }

  /** Takes the last references to the released bits off the disk, and clears them. */
  void settle() throws IOException {
    if (!released.isEmpty()) {
      order.barrier();
      clearReleased();
    }
  }

  /** Clears the released bits, right after a barrier. */
  void clearReleased() throws IOException {
    for (int i = released.size() - 1; i >= 0; i--) {
      Run run = released.get(i);
      fill(run, false);
      released.remove(i);
      releasedBits -= run.length();
      rotor = Math.min(rotor, run.start());
      longestRun = LONG_RUN;
    }
  }

  boolean hasReleased() {
    return !released.isEmpty();
  }

  /** Sets or clears, at once, a run that lies within one block. */
  public void fill(Run run, boolean set) throws IOException {
    int block = (int) (run.start() / perBlock);
    int from = (int) (run.start() % perBlock);
    Unit unit = io.blocks.read(firstBlock + block);
    int changed = bitOrder.fill(unit.data(), from, from + (int) run.length(), set);
    if (clear[block] != UNKNOWN && run.start() > 0) {
      clear[block] += set ? -changed : changed;
      knownClear += set ? -changed : changed;
    }
    io.bio.markModified(unit);
  }

  /** Shows all bits but the reserved one in runs, none of which crosses a block. */
  public void forEachRun(RunVisitor visitor) throws IOException {
    ByteBuffer copy = ByteBuffer.allocate(io.blockSize);
    for (int block = 0; block < clear.length; block++) {
      copy.clear().put(read(block));
      for (Run run : released) {
        if (run.start() / perBlock == block) {
          int from = (int) (run.start() % perBlock);
          bitOrder.fill(copy, from, from + (int) run.length(), false);
        }
      }
      boolean set = true;
      for (int from = first(block); from < limit(block); set = !set) {
        int to = bitOrder.next(copy, from, limit(block), !set);
        if (to > from) {
          visitor.visit(new Run((long) block * perBlock + from, to - from), set);
        }
        from = to;
      }
    }
  }

  /** Returns a block's first free run that is long enough, or else its longest. */
  private @Nullable Run search(int block, int from, long wanted) throws IOException {
    ByteBuffer data = read(block);
    int limit = limit(block);
    Run best = null;
    for (int at = bitOrder.next(data, from, limit, false); at < limit; ) {
      Run run = runAt(data, block, at, wanted);
      if (isLongEnough(run, wanted)) {
        return run;
      }
      best = best == null || run.length() > best.length() ? run : best;
      at = bitOrder.next(data, at + (int) run.length(), limit, false);
    }
    return best;
  }

  /** A run that reaches the end of its block is likely to go on in the next. */
  private boolean isLongEnough(Run run, long wanted) {
    return run.length() >= Math.min(wanted, longestRun) || run.end() % perBlock == 0;
  }

  private Run runAt(ByteBuffer data, int block, int from, long wanted) {
    int to = bitOrder.next(data, from, (int) Math.min(limit(block), from + wanted), true);
    return new Run((long) block * perBlock + from, to - from);
  }

  private int clearIn(int block) throws IOException {
    if (clear[block] == UNKNOWN) {
      clear[block] = bitOrder.countClear(read(block), first(block), limit(block));
      knownClear += clear[block];
    }
    return clear[block];
  }

  private ByteBuffer read(int block) throws IOException {
    return io.blocks.read(firstBlock + block).data();
  }

  private static int first(int block) {
    return block == 0 ? 1 : 0;
  }

  private int limit(int block) {
    return (int) Math.min(perBlock, end - (long) block * perBlock);
  }

  /** Receives runs of equal bits. It may change them. */
  @FunctionalInterface
  public interface RunVisitor {
    void visit(Run run, boolean set) throws IOException;
  }
}

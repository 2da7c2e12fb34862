package dev.mintfs.parts;

import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Free space that has a bit for each number, set if it is in use. Each group has its bits at the
 * start of a unit of its own: a block of a long bitmap, or the bitmap of a block group. The
 * subclass says where those are, and marks them.
 */
public abstract class Bitmap extends FreeSpace {
  /** A free run of this length is good enough for any file. */
  private static final int LONG_RUN = 1024;

  /** How many groups with free bits are searched for a long enough run. */
  private static final int SEARCHED_GROUPS = 4;

  /** The longest run worth searching for; a search that fails lowers it. */
  private long longestRun = LONG_RUN;

  /** Makes one for the bits from {@code first} to before {@code end}, as {@link FreeSpace} does. */
  protected Bitmap(Barriers barriers, long first, long end, int groupSize) {
    super(barriers, first, end, groupSize, first);
  }

  /** Returns a group's bits, in a buffer that is valid until the next call of the cache. */
  protected abstract ByteBuffer read(int group) throws IOException;

  /** Returns the unit with a group's bits, which are about to change. */
  protected abstract Unit edit(int group) throws IOException;

  /**
   * Marks the unit from {@link #edit}, and renews any checksum or stored count.
   *
   * @param freed by how many the group's clear bits have become more
   */
  protected abstract void store(int group, Unit unit, int freed) throws IOException;

  /**
   * Turns eight bytes, read as a little-endian number, into 64 bits with the first lowest, and also
   * back. By default they are so already.
   */
  protected long swap(long bits) {
    return bits;
  }

  /** Returns whether the disk has a bit set. A released one still is. */
  public final boolean isSet(long bit) throws IOException {
    int within = (int) (bit % groupSize);
    return next(read((int) (bit / groupSize)), within, within + 1, true) == within;
  }

  /**
   * Finds from one to {@code wanted} of the bits that were {@linkplain #provide provided}, all in
   * one group: at {@code goal} if that is a free one, or else in one piece if there is one nearby.
   */
  public final Run find(long goal, long wanted) throws IOException {
    if (goal >= first && goal < end()) {
      int group = (int) (goal / groupSize);
      Run run = runAt(read(group), group, (int) (goal % groupSize), wanted);
      if (run.length() > 0) {
        return run;
      }
    }
    Run best = null;
    int searched = 0;
    long start = rotor();
    // The first group comes twice: from the rotor on, and after the last from its start.
    for (int step = 0; step <= groups && searched < SEARCHED_GROUPS; step++) {
      int group = (int) ((start / groupSize + step) % groups);
      int from = step == 0 ? (int) (start % groupSize) : firstIn(group);
      Run run = freeIn(group) == 0 ? null : search(group, from, wanted);
      if (run != null) {
        if (isLongEnough(run, wanted)) {
          return run;
        }
        best = best == null || run.length() > best.length() ? run : best;
        searched++;
      }
    }
    if (best == null) {
      throw MintException.damaged("a bitmap has fewer free bits than were counted");
    }
    longestRun = best.length();
    return best;
  }

  /** Sets the bits of a run that was found. */
  public final void take(Run run) throws IOException {
    fill(run, true);
    rotor = run.end();
  }

  /** Runs that follow each other wait as one. Bits past the end are ignored. */
  @Override
  public final void release(Run run) throws IOException {
    long to = Math.min(run.end(), end());
    for (long at = run.start(); at < to; at = endOfGroup(at)) {
      long from = at;
      if (hasReleased() && released.getLast().end() == at && at % groupSize != 0) {
        from = released.removeLast().start();
        releasedTotal -= at - from;
      }
      super.release(new Run(from, Math.min(to, endOfGroup(at)) - from));
    }
  }

  /** Sets or clears bits at once, as a formatter or a repair does. */
  public final void fill(Run run, boolean set) throws IOException {
    for (long at = run.start(); at < run.end(); ) {
      // Reserved bits and padding are changed apart, since they are not counted.
      long border = at < first ? first : at < end() ? end() : Long.MAX_VALUE;
      int length = (int) (Math.min(Math.min(run.end(), border), endOfGroup(at)) - at);
      int group = (int) (at / groupSize);
      int from = (int) (at % groupSize);
      Unit unit = edit(group);
      int changed = fill(unit.data(), from, from + length, set);
      adjust(at, set ? -changed : changed);
      store(group, unit, set ? -changed : changed);
      at += length;
    }
  }

  /** Shows all bits in runs, none of which crosses a group. Released ones count as clear. */
  public final void forEachRun(RunVisitor visitor) throws IOException {
    ByteBuffer copy = ByteBuffer.allocate((groupSize + 63) / 64 * 8);
    for (int group = 0; group < groups; group++) {
      copy.put(0, read(group), 0, copy.capacity());
      for (Run run : released) {
        if (run.start() / groupSize == group) {
          int from = (int) (run.start() % groupSize);
          fill(copy, from, from + (int) run.length(), false);
        }
      }
      boolean set = true;
      for (int from = firstIn(group); from < limit(group); set = !set) {
        int to = next(copy, from, limit(group), !set);
        if (to > from) {
          visitor.visit(new Run((long) group * groupSize + from, to - from), set);
        }
        from = to;
      }
    }
  }

  /** Counts the bits. A format that stores a count for each group may return that instead. */
  @Override
  protected int countFree(long from, long to) throws IOException {
    ByteBuffer data = read((int) (from / groupSize));
    int low = (int) (from % groupSize);
    int high = low + (int) (to - from);
    int clear = 0;
    for (int word = low / 64; word * 64 < high; word++) {
      clear += Long.bitCount(~get(data, word) & mask(word, low, high));
    }
    return clear;
  }

  @Override
  protected final void free(Deque<Run> runs) throws IOException {
    for (; !runs.isEmpty(); runs.removeLast()) {
      fill(runs.getLast(), false);
      rotor = Math.min(rotor, runs.getLast().start());
      longestRun = LONG_RUN;
    }
  }

  /** Returns a group's first free run that is long enough, or else its longest. */
  private @Nullable Run search(int group, int from, long wanted) throws IOException {
    ByteBuffer data = read(group);
    int limit = limit(group);
    Run best = null;
    for (int at = next(data, from, limit, false); at < limit; ) {
      Run run = runAt(data, group, at, wanted);
      if (isLongEnough(run, wanted)) {
        return run;
      }
      best = best == null || run.length() > best.length() ? run : best;
      at = next(data, at + (int) run.length(), limit, false);
    }
    return best;
  }

  /** A run that reaches the end of its group is likely to go on in the next. */
  private boolean isLongEnough(Run run, long wanted) {
    return run.length() >= Math.min(wanted, longestRun) || run.end() % groupSize == 0;
  }

  private Run runAt(ByteBuffer data, int group, int from, long wanted) {
    int to = next(data, from, from + (int) Math.min(limit(group) - from, wanted), true);
    return new Run((long) group * groupSize + from, to - from);
  }

  private int firstIn(int group) {
    return group == 0 ? (int) first : 0;
  }

  private int limit(int group) {
    return (int) Math.min(groupSize, end() - (long) group * groupSize);
  }

  /** Returns the first bit of a range that is set, or clear; {@code to} if there is none. */
  private int next(ByteBuffer data, int from, int to, boolean set) {
    for (int word = from / 64; word * 64 < to; word++) {
      long bits = (set ? get(data, word) : ~get(data, word)) & mask(word, from, to);
      if (bits != 0) {
        return word * 64 + Long.numberOfTrailingZeros(bits);
      }
    }
    return to;
  }

  /** Returns how many bits have changed. */
  private int fill(ByteBuffer data, int from, int to, boolean set) {
    int changed = 0;
    for (int word = from / 64; word * 64 < to; word++) {
      long old = get(data, word);
      long bits = set ? old | mask(word, from, to) : old & ~mask(word, from, to);
      data.putLong(word * 8, swap(bits));
      changed += Long.bitCount(old ^ bits);
    }
    return changed;
  }

  private long get(ByteBuffer data, int word) {
    return swap(data.order(ByteOrder.LITTLE_ENDIAN).getLong(word * 8));
  }

  /** Returns the part of a range that lies in a word, which starts before its end. */
  private static long mask(int word, int from, int to) {
    int base = word * 64;
    return (from > base ? -1L << (from - base) : -1L)
        & (to < base + 64 ? ~(-1L << (to - base)) : -1L);
  }

  /** Receives runs of equal bits. */
  @FunctionalInterface
  public interface RunVisitor {
    /** Takes the next run. It may {@linkplain Bitmap#fill change} its bits. */
    void visit(Run run, boolean set) throws IOException;
  }
}

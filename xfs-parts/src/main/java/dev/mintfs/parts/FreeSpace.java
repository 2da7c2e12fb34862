package dev.mintfs.parts;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * How many of a volume's blocks or inodes are free. They are counted in groups, each when it is
 * first needed, so that a small write to a large volume reads little. The subclass knows the table
 * on the disk, and searches it. For a bitmap that is {@link Bitmap}.
 *
 * <p>What is {@linkplain #release released} stays in use until a barrier has taken every reference
 * to it off the disk. A cut before then leaks it, and no file can ever show another's bytes.
 */
public abstract class FreeSpace {
  private static final int UNCOUNTED = -1;
  private static final int MAX_RELEASED_RUNS = 8192;

  final long first;
  final int groupSize;
  final int groups;
  final ArrayDeque<Run> released = new ArrayDeque<>();
  long releasedTotal;
  long rotor;

  private final Barriers barriers;
  private final long end;
  private final int[] freeInGroup;

  /** The sum of the groups that are counted. */
  private long counted;

  private int nextGroup;
  private int groupsLeft;

  /**
   * Makes one for the numbers from {@code first} to before {@code end}. It takes four bytes of
   * memory for each group, so hold {@code end} against the drive's size first.
   *
   * @param first lies in group 0, which starts at number 0
   * @param hint where to start counting and searching, if that is one of the numbers
   */
  protected FreeSpace(Barriers barriers, long first, long end, int groupSize, long hint) {
    this.barriers = barriers;
    this.first = first;
    this.end = end;
    this.groupSize = groupSize;
    groups = Math.toIntExact((end - 1) / groupSize + 1);
    freeInGroup = new int[groups];
    rotor = hint >= first && hint < end ? hint : first;
    forget();
  }

  /** Returns the refusal for a volume that is too full. */
  public static MintException noSpace(long neededBytes, long freeBytes) {
    return new MintException(
        ErrorCode.ENOSPC,
        "no space left on the volume: " + neededBytes + " bytes needed, " + freeBytes + " free");
  }

  /** Counts what the table has as free in the range of one group. */
  protected abstract int countFree(long from, long to) throws IOException;

  /**
   * Makes runs free in the table, with {@link #adjust}, and takes them off the queue. If this
   * fails, those still on it are tried again, so none of them may be free in part.
   */
  protected abstract void free(Deque<Run> runs) throws IOException;

  /** Returns the number after the last. */
  public final long end() {
    return end;
  }

  /** Returns where the next search starts: behind what was taken last. */
  public final long rotor() {
    return rotor < end ? rotor : first;
  }

  /** Counts what is free or released, but may stop once it has seen {@code enough}. */
  public final long available(long enough) throws IOException {
    return count(enough - releasedTotal) + releasedTotal;
  }

  /**
   * Returns whether so many can be taken, and {@linkplain #settle settles} if that needs released
   * ones. An operation asks before it changes anything.
   */
  public final boolean provide(long count) throws IOException {
    if (count(count) < count && available(count) >= count) {
      settle();
    }
    return count(count) >= count;
  }

  /**
   * Gives up a run, after the changes that take away the references to it have been marked. It
   * settles when thousands are waiting.
   */
  public void release(Run run) throws IOException {
    released.add(run);
    releasedTotal += run.length();
    if (released.size() > MAX_RELEASED_RUNS) {
      settle();
    }
  }

  /** Returns whether anything is released and not yet free. */
  public final boolean hasReleased() {
    return !released.isEmpty();
  }

  /** Frees what was released, which takes a barrier. */
  public final void settle() throws IOException {
    if (hasReleased()) {
      barriers.barrier();
      freeReleased();
    }
  }

  /** Frees what was released, right after a barrier of the caller's own. */
  public final void freeReleased() throws IOException {
    try {
      free(released);
    } finally {
      releasedTotal = 0;
      for (Run run : released) {
        releasedTotal += run.length();
      }
    }
  }

  /** Drops the counts, after the table was changed by other means or a change has failed. */
  public final synchronized void forget() {
    Arrays.fill(freeInGroup, UNCOUNTED);
    counted = 0;
    groupsLeft = groups;
    nextGroup = (int) (rotor() / groupSize);
  }

  /** Returns how many of a group are free. */
  protected final int freeIn(int group) throws IOException {
    if (freeInGroup[group] == UNCOUNTED) {
      long start = (long) group * groupSize;
      freeInGroup[group] = countFree(Math.max(first, start), Math.min(end, start + groupSize));
      counted += freeInGroup[group];
    }
    return freeInGroup[group];
  }

  /** Notes that the group of a number has so many more free. A number outside changes nothing. */
  protected final void adjust(long number, int change) {
    if (number >= first && number < end && freeInGroup[(int) (number / groupSize)] != UNCOUNTED) {
      freeInGroup[(int) (number / groupSize)] += change;
      counted += change;
    }
  }

  /** Notes that a free run is now in use in the table, and moves the {@link #rotor} behind it. */
  protected final void taken(Run run) {
    for (long at = run.start(); at < run.end(); at = endOfGroup(at)) {
      adjust(at, (int) (at - Math.min(run.end(), endOfGroup(at))));
    }
    rotor = run.end();
  }

  final long endOfGroup(long number) {
    return (number / groupSize + 1) * groupSize;
  }

  private synchronized long count(long enough) throws IOException {
    for (; counted < enough && groupsLeft > 0; groupsLeft--) {
      freeIn(nextGroup);
      nextGroup = (nextGroup + 1) % groups;
    }
    return counted;
  }
}

package dev.mintfs.parts;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A set of inode or block numbers that takes memory only where it has members. */
public final class NumberSet {
  private static final int PAGE = 1 << 16;

  /** Stands for every page that {@link #addAll} has filled. It is never changed. */
  private static final BitSet FULL = new BitSet(PAGE);

  static {
    FULL.set(0, PAGE);
  }

  private final @Nullable BitSet[] pages;

  /** Makes an empty set for the numbers from 0 to before {@code end}. */
  public NumberSet(long end) {
    pages = new BitSet[Math.toIntExact(end / PAGE + 1)];
  }

  /** Returns whether a number is a member. */
  public boolean contains(long number) {
    BitSet page = pages[(int) (number / PAGE)];
    return page != null && page.get((int) (number % PAGE));
  }

  /** Returns whether each member of a set with the same end is one of this. */
  public boolean containsAll(NumberSet other) {
    for (int i = 0; i < pages.length; i++) {
      BitSet own = pages[i];
      BitSet theirs = other.pages[i];
      if (theirs != null) {
        BitSet rest = (BitSet) theirs.clone();
        rest.andNot(own != null ? own : new BitSet());
        if (!rest.isEmpty()) {
          return false;
        }
      }
    }
    return true;
  }

  /** Adds a number, and returns whether it is new. */
  public boolean add(long number) {
    boolean isNew = !contains(number);
    if (isNew) {
      own((int) (number / PAGE)).set((int) (number % PAGE));
    }
    return isNew;
  }

  /** Adds a run of numbers. Long stretches of members take next to no memory. */
  public void addAll(Run run) {
    for (long at = run.start(); at < run.end(); at = (at / PAGE + 1) * PAGE) {
      int index = (int) (at / PAGE);
      BitSet page = own(index);
      page.set((int) (at % PAGE), (int) Math.min(PAGE, run.end() - (long) index * PAGE));
      if (page.get(PAGE - 1) && page.nextClearBit(0) == PAGE) {
        pages[index] = FULL;
      }
    }
  }

  /** Takes a number out. */
  public void remove(long number) {
    if (contains(number)) {
      own((int) (number / PAGE)).clear((int) (number % PAGE));
    }
  }

  /** Returns the first number of a range that is a member, or is none; else {@code to}. */
  public long next(long from, long to, boolean member) {
    for (long at = from; at < to; at = (at / PAGE + 1) * PAGE) {
      BitSet page = pages[(int) (at / PAGE)];
      int within = (int) (at % PAGE);
      int found;
      if (page == null) {
        found = member ? -1 : within;
      } else {
        found = member ? page.nextSetBit(within) : page.nextClearBit(within);
      }
      if (found >= 0 && found < PAGE) {
        return Math.min(to, at - within + found);
      }
    }
    return to;
  }

  /** Returns a page that can be changed. */
  @SuppressWarnings("ReferenceEquality")
  private BitSet own(int index) {
    BitSet page = pages[index];
    if (page == null || page == FULL) {
      page = page == null ? new BitSet() : FULL.get(0, PAGE);
      pages[index] = page;
    }
    return page;
  }
}

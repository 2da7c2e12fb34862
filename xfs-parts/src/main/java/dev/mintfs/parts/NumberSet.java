package dev.mintfs.parts;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A set of inode or block numbers that takes memory only where it has members. */
public final class NumberSet {
  private static final int PAGE = 1 << 16;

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
    BitSet page = pages[(int) (number / PAGE)];
    if (page == null) {
      page = new BitSet();
      pages[(int) (number / PAGE)] = page;
    }
    boolean isNew = !page.get((int) (number % PAGE));
    page.set((int) (number % PAGE));
    return isNew;
  }

  /** Takes a number out. */
  public void remove(long number) {
    BitSet page = pages[(int) (number / PAGE)];
    if (page != null) {
      page.clear((int) (number % PAGE));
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
}

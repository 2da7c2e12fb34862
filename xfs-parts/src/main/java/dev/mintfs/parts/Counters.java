package dev.mintfs.parts;

import org.jspecify.annotations.Nullable;

/** An unsigned 32-bit value for each inode or block, at first 0. Only those in use take memory. */
public final class Counters {
  private static final int PAGE = 1 << 12;

  private final int[] @Nullable [] pages;

  /** Makes one for the numbers from 0 to before {@code end}. */
  public Counters(long end) {
    pages = new int[Math.toIntExact(end / PAGE + 1)][];
  }

  /** Returns the value of a number. */
  public long get(long number) {
    int[] page = pages[(int) (number / PAGE)];
    return page == null ? 0 : Integer.toUnsignedLong(page[(int) (number % PAGE)]);
  }

  /** Sets the value of a number. */
  public void set(long number, long value) {
    int[] page = pages[(int) (number / PAGE)];
    if (page == null) {
      page = new int[PAGE];
      pages[(int) (number / PAGE)] = page;
    }
    page[(int) (number % PAGE)] = (int) value;
  }

  /** Adds to the value of a number. */
  public void add(long number, int amount) {
    set(number, get(number) + amount);
  }
}

package dev.mintfs.minix.check;

import org.jspecify.annotations.Nullable;

/** An unsigned 32-bit value for each inode or zone, at first 0. Only those in use take memory. */
final class Counters {
  private static final int PAGE = 1 << 12;

  private final int[] @Nullable [] pages;

  Counters(long last) {
    pages = new int[(int) (last / PAGE) + 1][];
  }

  long get(long number) {
    int[] page = pages[(int) (number / PAGE)];
    return page == null ? 0 : Integer.toUnsignedLong(page[(int) (number % PAGE)]);
  }

  void set(long number, long value) {
    int[] page = pages[(int) (number / PAGE)];
    if (page == null) {
      page = new int[PAGE];
      pages[(int) (number / PAGE)] = page;
    }
    page[(int) (number % PAGE)] = (int) value;
  }

  void add(long number, int amount) {
    set(number, get(number) + amount);
  }
}

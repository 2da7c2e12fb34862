package dev.mintfs.minix;

import org.jspecify.annotations.Nullable;

/** An unsigned 32-bit value for each inode, at first 0. It takes memory only where it is used. */
final class Tally {
  private static final int PAGE = 1 << 12;

  private final int[] @Nullable [] pages;

  Tally(int inodes) {
    pages = new int[inodes / PAGE + 1][];
  }

  long get(int number) {
    int[] page = pages[number / PAGE];
    return page == null ? 0 : Integer.toUnsignedLong(page[number % PAGE]);
  }

  void set(int number, long value) {
    int[] page = pages[number / PAGE];
    if (page == null) {
      page = new int[PAGE];
      pages[number / PAGE] = page;
    }
    page[number % PAGE] = (int) value;
  }

  void add(int number, int amount) {
    set(number, get(number) + amount);
  }
}

package dev.mintfs.ext.layout;

import java.util.Arrays;

/** A hash table from numbers that are not negative to others, without an object for each. */
public final class LongTable {
  public static final long ABSENT = -1;

  /** Pairs of a key plus one, or 0 in an empty cell, and its value. */
  private long[] cells = new long[32];

  private int size;

  public long get(long key) {
    int at = find(key);
    return cells[at] == 0 ? ABSENT : cells[at + 1];
  }

  /** Sets a value, which may be {@link #ABSENT}, and returns the one before. */
  public long put(long key, long value) {
    long old = get(key);
    if (old == ABSENT && value == ABSENT) {
      return old;
    }
    int at = find(key);
    size += cells[at] == 0 ? 1 : 0;
    cells[at] = key + 1;
    cells[at + 1] = value;
    if (size > cells.length / 8 * 3) {
      grow();
    }
    return old;
  }

  /** Returns the keys that have a value, in rising order. */
  public long[] keys() {
    long[] keys = new long[size];
    int count = 0;
    for (int at = 0; at < cells.length; at += 2) {
      if (cells[at] != 0 && cells[at + 1] != ABSENT) {
        keys[count++] = cells[at] - 1;
      }
    }
    Arrays.sort(keys, 0, count);
    return Arrays.copyOf(keys, count);
  }

  private int find(long key) {
    int mask = cells.length - 2;
    int at = (int) ((key * 0x9E3779B97F4A7C15L) >>> 32) & mask;
    while (cells[at] != 0 && cells[at] != key + 1) {
      at = (at + 2) & mask;
    }
    return at;
  }

  private void grow() {
    long[] old = cells;
    cells = new long[2 * old.length];
    for (int from = 0; from < old.length; from += 2) {
      if (old[from] != 0) {
        System.arraycopy(old, from, cells, find(old[from] - 1), 2);
      }
    }
  }
}

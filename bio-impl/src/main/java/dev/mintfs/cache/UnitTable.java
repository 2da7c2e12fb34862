package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/**
 * A drive's hash table. Changes need the pool's monitor. A search without it may miss a unit while
 * the table grows, and is then repeated under the monitor like any miss.
 */
final class UnitTable {
  private static final int INITIAL_BUCKETS = 64;

  private volatile @Nullable CacheUnit[] buckets = new CacheUnit[INITIAL_BUCKETS];
  private int count;

  @Nullable CacheUnit get(long offset, int size) {
    @Nullable CacheUnit[] table = buckets;
    CacheUnit unit = table[index(offset, table.length)];
    while (unit != null && (unit.offset != offset || unit.size != size)) {
      unit = unit.nextInBucket;
    }
    return unit;
  }

  void add(CacheUnit unit) {
    if (++count > buckets.length / 2) {
      grow();
    }
    link(unit, buckets);
    unit.inTable = true;
  }

  void remove(CacheUnit unit) {
    if (!unit.inTable) {
      return;
    }
    @Nullable CacheUnit[] table = buckets;
    int index = index(unit.offset, table.length);
    if (table[index] == unit) {
      table[index] = unit.nextInBucket;
    }
    for (CacheUnit before = table[index]; before != null; before = before.nextInBucket) {
      if (before.nextInBucket == unit) {
        before.nextInBucket = unit.nextInBucket;
      }
    }
    unit.nextInBucket = null;
    unit.inTable = false;
    count--;
  }

  private void grow() {
    @Nullable CacheUnit[] larger = new CacheUnit[buckets.length * 2];
    for (CacheUnit unit : buckets) {
      while (unit != null) {
        CacheUnit next = unit.nextInBucket;
        link(unit, larger);
        unit = next;
      }
    }
    buckets = larger;
  }

  private static void link(CacheUnit unit, @Nullable CacheUnit[] table) {
    int index = index(unit.offset, table.length);
    unit.nextInBucket = table[index];
    table[index] = unit;
  }

  /** Fibonacci hashing, which spreads runs of blocks evenly whatever their size. */
  private static int index(long offset, int length) {
    long hash = (offset >>> 9) * 0x9E3779B97F4A7C15L;
    return (int) (hash >>> Long.numberOfLeadingZeros(length - 1L)) & (length - 1);
  }
}

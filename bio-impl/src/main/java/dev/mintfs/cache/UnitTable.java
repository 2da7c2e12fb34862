package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/**
 * A drive's hash table. Changes need the pool's monitor. A search without it may miss a unit that
 * is being moved, and is then repeated under the monitor like any miss.
 *
 * <p>It probes linearly, and keeps each unit's hash beside it. So it looks at no unit but the one
 * that it finds: the others lie a block apart in memory, and each look would miss the processor's
 * cache.
 */
final class UnitTable {
  private static final int INITIAL_SLOTS = 64;
  private static final int EMPTY = 0;

  private static final class Slots {
    final int[] hashes;
    final @Nullable CacheUnit[] units;
    private final int shift;

    Slots(int count) {
      hashes = new int[count];
      units = new CacheUnit[count];
      shift = Integer.numberOfLeadingZeros(count - 1);
    }

    int home(int hash) {
      return hash >>> shift;
    }

    int after(int slot) {
      return (slot + 1) & (hashes.length - 1);
    }

    @Nullable CacheUnit match(int slot, int hash, long offset, int size) {
      CacheUnit unit = hashes[slot] == hash ? units[slot] : null;
      return unit != null && unit.offset == offset && unit.size == size ? unit : null;
    }

    void put(int hash, @Nullable CacheUnit unit) {
      int slot = home(hash);
      while (hashes[slot] != EMPTY) {
        slot = after(slot);
      }
      set(slot, hash, unit);
    }

    void set(int slot, int hash, @Nullable CacheUnit unit) {
      units[slot] = unit;
      hashes[slot] = hash;
    }
  }

  private volatile Slots slots = new Slots(INITIAL_SLOTS);
  private int count;

  @Nullable CacheUnit get(long offset, int size) {
    Slots table = slots;
    int hash = hash(offset);
    int slot = table.home(hash);
    // Most hits end here, and are faster for not entering a loop.
    CacheUnit unit = table.match(slot, hash, offset, size);
    while (unit == null && table.hashes[slot] != EMPTY) {
      slot = table.after(slot);
      unit = table.match(slot, hash, offset, size);
    }
    return unit;
  }

  void add(CacheUnit unit) {
    if (++count > slots.hashes.length / 2) {
      grow();
    }
    slots.put(hash(unit.offset), unit);
    unit.inTable = true;
  }

  void remove(CacheUnit unit) {
    if (!unit.inTable) {
      return;
    }
    Slots table = slots;
    int gap = table.home(hash(unit.offset));
    while (table.units[gap] != unit) {
      gap = table.after(gap);
    }
    int mask = table.hashes.length - 1;
    for (int slot = table.after(gap); table.hashes[slot] != EMPTY; slot = table.after(slot)) {
      // A search would stop at the gap, so a unit whose way leads through it moves there.
      if (((slot - table.home(table.hashes[slot])) & mask) >= ((slot - gap) & mask)) {
        table.set(gap, table.hashes[slot], table.units[slot]);
        gap = slot;
      }
    }
    table.set(gap, EMPTY, null);
    unit.inTable = false;
    count--;
  }

  private void grow() {
    Slots old = slots;
    Slots larger = new Slots(2 * old.hashes.length);
    for (int slot = 0; slot < old.hashes.length; slot++) {
      if (old.hashes[slot] != EMPTY) {
        larger.put(old.hashes[slot], old.units[slot]);
      }
    }
    slots = larger;
  }

  /** Fibonacci hashing, which spreads runs of blocks evenly whatever their size. */
  private static int hash(long offset) {
    return (int) (((offset >>> 9) * 0x9E3779B97F4A7C15L) >>> 32) | 1;
  }
}

package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/**
 * When and how often blocks were used: all that the cache or a contender holds, and a bounded
 * number that have left.
 */
final class AccessHistory {
  /** Blocks that have left are remembered up to this many budgets, within the two counts below. */
  private static final int MEMORY_IN_BUDGETS = 3;

  private static final int MIN_REMEMBERED = 4096;
  private static final int MAX_REMEMBERED = 1 << 19;

  /** Frequencies halve each time that this many budgets' worth of bytes have been accessed. */
  private static final int AGEING_IN_BUDGETS = 30;

  private static final int MAX_FREQUENCY = 15;

  private final long memoryBytes;
  private final long ageingBytes;
  private final LinkedQueue<TrackedBlock> retired = new LinkedQueue<>();
  private @Nullable TrackedBlock[] buckets = new TrackedBlock[64];
  private int count;
  private long retiredBytes;

  /** The bytes accessed so far. */
  private long now;

  AccessHistory(long budget) {
    long bounded = Math.min(budget, 1L << 50);
    memoryBytes = MEMORY_IN_BUDGETS * bounded;
    ageingBytes = AGEING_IN_BUDGETS * bounded;
  }

  /** Returns the record of a unit's block, new or remembered, with room for the seats. */
  TrackedBlock recall(Candidate<?> unit, int contenders) {
    long key = unit.key();
    TrackedBlock block = buckets[index(key, buckets.length)];
    // Two units can have one key, as when one of them is blank.
    while (block != null && (block.key != key || block.size != unit.size || block.unit != null)) {
      block = block.nextInBucket;
    }
    if (block == null) {
      block = new TrackedBlock(key, unit.size);
      add(block);
    } else if (block.keepers > 0) {
      return block;
    } else {
      retired.remove(block);
      retiredBytes -= block.size;
    }
    block.seats = new Contender.Seat[contenders];
    return block;
  }

  /** Begins an access. Until {@link #stamp}, the block still tells of the one before. */
  void count(TrackedBlock block) {
    now += block.size;
    block.frequency = Math.min(MAX_FREQUENCY, frequency(block) + 1);
  }

  /** Ends an access. */
  void stamp(TrackedBlock block) {
    block.lastAccess = now;
  }

  /** Returns how often a block was used lately. Not for the block that is being accessed. */
  int frequency(TrackedBlock block) {
    long halvings = now / ageingBytes - block.lastAccess / ageingBytes;
    return halvings >= Integer.SIZE ? 0 : block.frequency >> halvings;
  }

  /** Keeps a block only as a memory if nobody holds it, and forgets the oldest memories. */
  void retireIfUnused(TrackedBlock block) {
    if (block.unit != null || block.keepers > 0) {
      return;
    }
    block.seats = TrackedBlock.NO_SEATS;
    retired.addLast(block);
    retiredBytes += block.size;
    while (retired.size() > MAX_REMEMBERED
        || (retired.size() > MIN_REMEMBERED && retiredBytes > memoryBytes)) {
      TrackedBlock oldest = retired.pollFirst();
      if (oldest != null) {
        retiredBytes -= oldest.size;
        remove(oldest);
      }
    }
  }

  private void add(TrackedBlock block) {
    if (++count > buckets.length) {
      @Nullable TrackedBlock[] smaller = buckets;
      buckets = new TrackedBlock[2 * smaller.length];
      for (TrackedBlock moved : smaller) {
        while (moved != null) {
          TrackedBlock next = moved.nextInBucket;
          link(moved);
          moved = next;
        }
      }
    }
    link(block);
  }

  private void link(TrackedBlock block) {
    int index = index(block.key, buckets.length);
    block.nextInBucket = buckets[index];
    buckets[index] = block;
  }

  private void remove(TrackedBlock block) {
    int index = index(block.key, buckets.length);
    if (buckets[index] == block) {
      buckets[index] = block.nextInBucket;
    }
    for (TrackedBlock before = buckets[index]; before != null; before = before.nextInBucket) {
      if (before.nextInBucket == block) {
        before.nextInBucket = block.nextInBucket;
      }
    }
    count--;
  }

  private static int index(long key, int length) {
    return (int) ((key * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(length - 1L));
  }
}

package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

import java.util.Arrays;

/**
 * When and how often blocks were used: all that the cache or a contender holds, and a bounded
 * number that have left. A block is known by a small number, which is given again once it is
 * forgotten.
 */
final class AccessHistory {
  /** Blocks that have left are remembered up to this many budgets, within the two counts below. */
  private static final int MEMORY_IN_BUDGETS = 3;

  private static final int MIN_REMEMBERED = 4096;
  private static final int MAX_REMEMBERED = 1 << 19;

  /** Frequencies halve each time that this many budgets' worth of bytes have been accessed. */
  private static final int AGEING_IN_BUDGETS = 30;

  private static final int MAX_FREQUENCY = 15;
  private static final int FIRST_CAPACITY = 64;

  private static final int RETIRED = 1;
  private static final int FORGOTTEN = 2;

  private final long memoryBytes;
  private final long ageingBytes;
  private final BlockQueues unused = new BlockQueues();

  // By block.
  private long[] keys = {};
  private int[] sizes = {};
  private int[] nextInBucket = {};
  private boolean[] cached = {};

  /** How many contenders have it in their imaginary caches. */
  private byte[] keepers = {};

  /** The {@link #now} of the access before the present one; 0 if there was none. */
  private long[] lastAccess = {};

  /** Its accesses, halved from time to time, as of the last one. */
  private byte[] frequencies = {};

  private int[] buckets = {};
  private int end = BlockQueues.FIRST_BLOCK;

  /** The bytes accessed so far. */
  private long now;

  /** The {@link #now} at which frequencies were last halved. */
  private long halvedAt;

  AccessHistory(long budget) {
    long bounded = Math.min(budget, 1L << 50);
    memoryBytes = MEMORY_IN_BUDGETS * bounded;
    ageingBytes = AGEING_IN_BUDGETS * bounded;
    grow(FIRST_CAPACITY);
  }

  /** Returns a number above that of every block. */
  int capacity() {
    return keys.length;
  }

  /** Returns the number, new or remembered, of a block that enters the real cache. */
  int recall(long key, int size) {
    int block = buckets[bucketOf(key)];
    // Two units can have one key, as when one of them is blank.
    while (block != NONE && (keys[block] != key || sizes[block] != size || cached[block])) {
      block = nextInBucket[block];
    }
    if (block == NONE) {
      block = add(key, size);
    }
    unused.move(block, size, NONE);
    cached[block] = true;
    return block;
  }

  /** Notes that a block has left the real cache. */
  void release(int block) {
    cached[block] = false;
    retireIfUnused(block);
  }

  /** Counts a contender that takes a block into its imaginary cache, or lets go of it. */
  void keep(int block, boolean kept) {
    keepers[block] = (byte) (keepers[block] + (kept ? 1 : -1));
    retireIfUnused(block);
  }

  boolean isCached(int block) {
    return cached[block];
  }

  int size(int block) {
    return sizes[block];
  }

  long lastAccess(int block) {
    return lastAccess[block];
  }

  /** Begins an access. Until {@link #stamp}, the block still tells of the one before. */
  void count(int block) {
    now += sizes[block];
    while (now - halvedAt >= ageingBytes) {
      halvedAt += ageingBytes;
    }
    frequencies[block] = (byte) Math.min(MAX_FREQUENCY, frequency(block) + 1);
  }

  /** Ends an access. */
  void stamp(int block) {
    lastAccess[block] = now;
  }

  /** Returns how often a block was used lately. Not for the block that is being accessed. */
  int frequency(int block) {
    int frequency = frequencies[block];
    for (long at = halvedAt; frequency > 0 && at > lastAccess[block]; at -= ageingBytes) {
      frequency >>= 1;
    }
    return frequency;
  }

  /** Keeps a block only as a memory if nobody holds it, and forgets the oldest memories. */
  private void retireIfUnused(int block) {
    if (cached[block] || keepers[block] > 0) {
      return;
    }
    unused.move(block, sizes[block], RETIRED);
    while (unused.count(RETIRED) > MAX_REMEMBERED
        || (unused.count(RETIRED) > MIN_REMEMBERED && unused.bytes(RETIRED) > memoryBytes)) {
      forget(unused.oldest(RETIRED));
    }
  }

  private int add(long key, int size) {
    int block = unused.oldest(FORGOTTEN);
    if (block != NONE) {
      unused.move(block, sizes[block], NONE);
    } else {
      if (end == keys.length) {
        grow(2 * end);
      }
      block = end++;
    }
    keys[block] = key;
    sizes[block] = size;
    lastAccess[block] = 0;
    frequencies[block] = 0;
    link(block);
    return block;
  }

  /** Only called while no block is forgotten, so all are in the table. */
  private void grow(int capacity) {
    keys = Arrays.copyOf(keys, capacity);
    sizes = Arrays.copyOf(sizes, capacity);
    cached = Arrays.copyOf(cached, capacity);
    keepers = Arrays.copyOf(keepers, capacity);
    lastAccess = Arrays.copyOf(lastAccess, capacity);
    frequencies = Arrays.copyOf(frequencies, capacity);
    nextInBucket = new int[capacity];
    buckets = new int[capacity];
    unused.grow(capacity);
    for (int block = BlockQueues.FIRST_BLOCK; block < end; block++) {
      link(block);
    }
  }

  private void link(int block) {
    int bucket = bucketOf(keys[block]);
    nextInBucket[block] = buckets[bucket];
    buckets[bucket] = block;
  }

  private void forget(int block) {
    int bucket = bucketOf(keys[block]);
    int before = buckets[bucket];
    if (before == block) {
      buckets[bucket] = nextInBucket[block];
    } else {
      while (nextInBucket[before] != block) {
        before = nextInBucket[before];
      }
      nextInBucket[before] = nextInBucket[block];
    }
    unused.move(block, sizes[block], FORGOTTEN);
  }

  private int bucketOf(long key) {
    return (int) ((key * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(buckets.length - 1L));
  }
}

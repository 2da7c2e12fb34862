package dev.mintfs.cache.replacement;

import java.util.Arrays;

/**
 * A few queues of the blocks of an {@link AccessHistory}, oldest first. A block is in at most one.
 * The links are numbers, since a collector's barriers make storing a reference several times
 * dearer.
 */
final class BlockQueues {
  /** No queue, and no block. */
  static final int NONE = 0;

  /** Queues count from 1. Each is a ring through the place of that number, which no block has. */
  static final int FIRST_BLOCK = 4;

  private final long[] bytes = new long[FIRST_BLOCK];
  private final int[] counts = new int[FIRST_BLOCK];
  private int[] previous = {0, 1, 2, 3};
  private int[] next = previous.clone();
  private byte[] queues = new byte[FIRST_BLOCK];

  /** Makes room for the blocks below a number. */
  void grow(int capacity) {
    previous = Arrays.copyOf(previous, capacity);
    next = Arrays.copyOf(next, capacity);
    queues = Arrays.copyOf(queues, capacity);
  }

  int queueOf(int block) {
    return queues[block];
  }

  int oldest(int queue) {
    return next[queue] == queue ? NONE : next[queue];
  }

  long bytes(int queue) {
    return bytes[queue];
  }

  int count(int queue) {
    return counts[queue];
  }

  /** Makes a block a queue's newest, wherever it was; or with {@link #NONE} takes it out. */
  void move(int block, int size, int queue) {
    int old = queues[block];
    if (old != NONE) {
      int before = previous[block];
      int after = next[block];
      next[before] = after;
      previous[after] = before;
      bytes[old] -= size;
      counts[old]--;
    }
    queues[block] = (byte) queue;
    if (queue != NONE) {
      int newest = previous[queue];
      previous[block] = newest;
      next[block] = queue;
      next[newest] = block;
      previous[queue] = block;
      bytes[queue] += size;
      counts[queue]++;
    }
  }
}

package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

import java.util.Arrays;

/**
 * S3-FIFO (Yang and others, 2023). A block reaches the main queue by two hits in the entrance, or
 * by coming back soon after it was dropped from there. In the main queue each hit buys another
 * pass.
 */
final class ProbationContender extends Contender {
  private static final int ENTRANCE_SHARE = 5;
  private static final int HITS_TO_STAY = 2;
  private static final int MAX_HITS = 3;

  /** The bytes dropped from the entrance so far. */
  private long dropped;

  /** By block, the value of {@link #dropped} when it was; 0 if it has not been. */
  private long[] droppedAt = {};

  private byte[] hits = {};

  ProbationContender(long budget, AccessHistory history) {
    super(budget, history);
  }

  @Override
  void grow(int capacity) {
    super.grow(capacity);
    hits = Arrays.copyOf(hits, capacity);
    droppedAt = Arrays.copyOf(droppedAt, capacity);
  }

  @Override
  void admit(int block) {
    boolean known = history.lastAccess(block) != 0 && droppedAt[block] != 0;
    boolean soon = known && dropped - droppedAt[block] < budget - budget / 10;
    droppedAt[block] = 0;
    hits[block] = 0;
    move(block, soon ? MAIN : ENTRANCE);
  }

  @Override
  void hit(int block) {
    hits[block] = (byte) Math.min(MAX_HITS, hits[block] + 1);
  }

  @Override
  int choose() {
    while (true) {
      boolean fromEntrance =
          queues.bytes(ENTRANCE) > budget / ENTRANCE_SHARE || queues.count(MAIN) == 0;
      int block = queues.oldest(fromEntrance ? ENTRANCE : MAIN);
      if (block == NONE) {
        return NONE;
      }
      if (hits[block] < (fromEntrance ? HITS_TO_STAY : 1)) {
        if (fromEntrance) {
          dropped += history.size(block);
          droppedAt[block] = dropped;
        }
        return block;
      }
      hits[block] = (byte) (fromEntrance ? 0 : hits[block] - 1);
      move(block, MAIN);
    }
  }
}

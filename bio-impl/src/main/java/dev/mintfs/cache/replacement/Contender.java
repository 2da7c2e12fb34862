package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

/**
 * A policy that manages an imaginary cache for {@link AdaptiveReplacement}. That cache has two
 * queues, one that blocks enter by and a main one; a subclass says how blocks move between them.
 */
abstract class Contender {
  static final int ENTRANCE = 1;
  static final int MAIN = 2;

  /** The blocks of the real cache that this contender has let go of. */
  private static final int SPARE = 3;

  final long budget;
  final AccessHistory history;
  final BlockQueues queues = new BlockQueues();

  Contender(long budget, AccessHistory history) {
    this.budget = budget;
    this.history = history;
  }

  /** Puts a block that was missed in a queue. There is room for it. */
  abstract void admit(int block);

  /** Notes a hit on a block in one of the two queues. */
  abstract void hit(int block);

  /** Returns the block that is to leave; none only if both queues are empty. */
  abstract int choose();

  /** Makes room for the blocks below a number. */
  void grow(int capacity) {
    queues.grow(capacity);
  }

  /** Plays an access to a block of the real cache, and returns whether it would have hit. */
  final boolean access(int block) {
    if (isKept(block)) {
      hit(block);
      return true;
    }
    move(block, NONE);
    long room = budget - history.size(block);
    boolean more = true;
    while (more && queues.bytes(ENTRANCE) + queues.bytes(MAIN) > room) {
      more = letOneGo();
    }
    history.keep(block, true);
    admit(block);
    return false;
  }

  /** Returns the block of the real cache that this contender would miss least, if there is one. */
  final int victim() {
    boolean more = true;
    while (more && queues.count(SPARE) == 0) {
      more = letOneGo();
    }
    return queues.oldest(SPARE);
  }

  /** Notes that a block leaves the real cache. It may stay in the imaginary one. */
  final void noteEviction(int block) {
    if (queues.queueOf(block) == SPARE) {
      move(block, NONE);
    }
  }

  /** Takes a block of the real cache out of the imaginary one. */
  final void forget(int block) {
    if (isKept(block)) {
      history.keep(block, false);
    }
    move(block, NONE);
  }

  final int blocks() {
    return queues.count(ENTRANCE) + queues.count(MAIN);
  }

  /** Returns whether the main queue can take a block and leave the entrance 1% of the budget. */
  final boolean mainHasRoomFor(int block) {
    int size = history.size(block);
    return queues.bytes(MAIN) + size <= budget - Math.max(size, budget / 100);
  }

  /** Makes a block a queue's newest, wherever it was. */
  final void move(int block, int queue) {
    queues.move(block, history.size(block), queue);
  }

  private boolean isKept(int block) {
    int queue = queues.queueOf(block);
    return queue == ENTRANCE || queue == MAIN;
  }

  private boolean letOneGo() {
    int block = choose();
    if (block == NONE) {
      return false;
    }
    move(block, history.isCached(block) ? SPARE : NONE);
    history.keep(block, false);
    return true;
  }
}

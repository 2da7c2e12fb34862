package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

/**
 * LIRS (Jiang and Zhang, 2002), with access times in place of its stack. A block displaces the
 * oldest of the main queue only by being used twice since that one was last used.
 */
final class ReuseContender extends Contender {
  ReuseContender(long budget, AccessHistory history) {
    super(budget, history);
  }

  @Override
  void admit(int block) {
    int oldest = queues.oldest(MAIN);
    if (oldest != NONE && history.lastAccess(block) > history.lastAccess(oldest)) {
      for (; oldest != NONE && !mainHasRoomFor(block); oldest = queues.oldest(MAIN)) {
        move(oldest, ENTRANCE);
      }
    }
    move(block, mainHasRoomFor(block) ? MAIN : ENTRANCE);
  }

  @Override
  void hit(int block) {
    if (queues.queueOf(block) == MAIN) {
      move(block, MAIN);
    } else {
      admit(block);
    }
  }

  @Override
  int choose() {
    return queues.oldest(queues.count(ENTRANCE) > 0 ? ENTRANCE : MAIN);
  }
}

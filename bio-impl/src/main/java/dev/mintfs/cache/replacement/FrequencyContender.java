package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

/**
 * After W-TinyLFU (Einziger, Friedman and Manes, 2017). A block that leaves the entrance displaces
 * the oldest of the main queue only if it is used more often. A popular block that wins such a
 * contest goes to the back, so that it does not shield the others.
 */
final class FrequencyContender extends Contender {
  FrequencyContender(long budget, AccessHistory history) {
    super(budget, history);
  }

  @Override
  void admit(int block) {
    int waiting = queues.oldest(ENTRANCE);
    if (waiting != NONE && queues.bytes(ENTRANCE) >= budget / 100 && mainHasRoomFor(waiting)) {
      move(waiting, MAIN);
    }
    move(block, ENTRANCE);
  }

  @Override
  void hit(int block) {
    move(block, queues.queueOf(block));
  }

  @Override
  int choose() {
    int challenger = queues.oldest(ENTRANCE);
    int holder = queues.oldest(MAIN);
    if (challenger == NONE || holder == NONE) {
      return challenger == NONE ? holder : challenger;
    }
    int toBeat = history.frequency(holder);
    if (history.frequency(challenger) > toBeat) {
      move(challenger, MAIN);
      return holder;
    }
    if (toBeat > 1) {
      move(holder, MAIN);
    }
    return challenger;
  }
}

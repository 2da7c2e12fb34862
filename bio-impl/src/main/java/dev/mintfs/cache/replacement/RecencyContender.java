package dev.mintfs.cache.replacement;

/** Lets go of the block that was used longest ago. */
final class RecencyContender extends Contender {
  RecencyContender(long budget, AccessHistory history) {
    super(budget, history);
  }

  @Override
  void admit(int block) {
    move(block, MAIN);
  }

  @Override
  void hit(int block) {
    move(block, MAIN);
  }

  @Override
  int choose() {
    return queues.oldest(MAIN);
  }
}

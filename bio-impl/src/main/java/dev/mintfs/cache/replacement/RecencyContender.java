package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/** Lets go of the block that was used longest ago. */
final class RecencyContender extends Contender {
  RecencyContender(int index, long budget, AccessHistory history) {
    super(index, budget, history);
  }

  @Override
  void admit(Seat seat) {
    main.take(seat);
  }

  @Override
  void hit(Seat seat) {
    main.take(seat);
  }

  @Override
  @Nullable Seat choose() {
    return main.oldest();
  }
}

package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/**
 * LIRS (Jiang and Zhang, 2002), with access times in place of its stack. A block displaces the
 * oldest of the main queue only by being used twice since that one was last used.
 */
final class ReuseContender extends Contender {
  ReuseContender(int index, long budget, AccessHistory history) {
    super(index, budget, history);
  }

  @Override
  void admit(Seat seat) {
    Seat oldest = main.oldest();
    if (oldest != null && seat.block.lastAccess > oldest.block.lastAccess) {
      for (; oldest != null && !mainHasRoomFor(seat); oldest = main.oldest()) {
        entrance.take(oldest);
      }
    }
    (mainHasRoomFor(seat) ? main : entrance).take(seat);
  }

  @Override
  void hit(Seat seat) {
    if (seat.queue == main) {
      main.take(seat);
    } else {
      admit(seat);
    }
  }

  @Override
  @Nullable Seat choose() {
    return entrance.oldest() != null ? entrance.oldest() : main.oldest();
  }
}

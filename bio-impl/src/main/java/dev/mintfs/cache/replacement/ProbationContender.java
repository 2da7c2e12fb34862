package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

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

  ProbationContender(int index, long budget, AccessHistory history) {
    super(index, budget, history);
  }

  @Override
  void admit(Seat seat) {
    TrackedBlock block = seat.block;
    boolean soon = block.droppedAt != 0 && dropped - block.droppedAt < budget - budget / 10;
    block.droppedAt = 0;
    seat.hits = 0;
    (soon ? main : entrance).take(seat);
  }

  @Override
  void hit(Seat seat) {
    seat.hits = Math.min(MAX_HITS, seat.hits + 1);
  }

  @Override
  @Nullable Seat choose() {
    while (true) {
      boolean fromEntrance = entrance.bytes() > budget / ENTRANCE_SHARE || main.oldest() == null;
      Seat seat = (fromEntrance ? entrance : main).oldest();
      if (seat == null) {
        return null;
      }
      if (seat.hits < (fromEntrance ? HITS_TO_STAY : 1)) {
        if (fromEntrance) {
          dropped += seat.block.size;
          seat.block.droppedAt = dropped;
        }
        return seat;
      }
      seat.hits = fromEntrance ? 0 : seat.hits - 1;
      main.take(seat);
    }
  }
}

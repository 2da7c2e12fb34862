package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/**
 * After W-TinyLFU (Einziger, Friedman and Manes, 2017). A block that leaves the entrance displaces
 * the oldest of the main queue only if it is used more often. A popular block that wins such a
 * contest goes to the back, so that it does not shield the others.
 */
final class FrequencyContender extends Contender {
  FrequencyContender(int index, long budget, AccessHistory history) {
    super(index, budget, history);
  }

  @Override
  void admit(Seat seat) {
    Seat waiting = entrance.oldest();
    if (waiting != null && entrance.bytes() >= budget / 100 && mainHasRoomFor(waiting)) {
      main.take(waiting);
    }
    entrance.take(seat);
  }

  @Override
  void hit(Seat seat) {
    (seat.queue == main ? main : entrance).take(seat);
  }

  @Override
  @Nullable Seat choose() {
    Seat challenger = entrance.oldest();
    Seat holder = main.oldest();
    if (challenger == null || holder == null) {
      return challenger == null ? holder : challenger;
    }
    int toBeat = history.frequency(holder.block);
    if (history.frequency(challenger.block) > toBeat) {
      main.take(challenger);
      return holder;
    }
    if (toBeat > 1) {
      main.take(holder);
    }
    return challenger;
  }
}

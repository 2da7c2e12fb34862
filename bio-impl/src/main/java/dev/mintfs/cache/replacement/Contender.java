package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/**
 * A policy that manages an imaginary cache for {@link AdaptiveReplacement}. That cache has two
 * queues, one that blocks enter by and a main one; a subclass says how blocks move between them.
 */
abstract class Contender {
  /** A block's place with one contender. */
  static final class Seat extends LinkedQueue.Link<Seat> {
    final TrackedBlock block;
    @Nullable Queue queue;

    /** Hits, for a contender that counts them. */
    int hits;

    Seat(TrackedBlock block) {
      this.block = block;
    }
  }

  /** Seats, oldest first. */
  static final class Queue {
    private final LinkedQueue<Seat> seats = new LinkedQueue<>();
    private long bytes;

    long bytes() {
      return bytes;
    }

    @Nullable Seat oldest() {
      return seats.first();
    }

    /** Makes a seat this queue's newest, wherever it was. */
    void take(Seat seat) {
      leave(seat);
      seats.addLast(seat);
      bytes += seat.block.size;
      seat.queue = this;
    }

    private static void leave(Seat seat) {
      Queue queue = seat.queue;
      if (queue != null) {
        queue.seats.remove(seat);
        queue.bytes -= seat.block.size;
        seat.queue = null;
      }
    }
  }

  final long budget;
  final AccessHistory history;
  final Queue entrance = new Queue();
  final Queue main = new Queue();

  /** The blocks of the real cache that this contender has let go of. */
  private final Queue spare = new Queue();

  private final int index;

  Contender(int index, long budget, AccessHistory history) {
    this.index = index;
    this.budget = budget;
    this.history = history;
  }

  /** Puts a block that was missed in a queue. There is room for it. */
  abstract void admit(Seat seat);

  /** Notes a hit on a block in one of the two queues. */
  abstract void hit(Seat seat);

  /** Returns the seat that is to leave; null only if both queues are empty. */
  abstract @Nullable Seat choose();

  /** Plays an access to a block of the real cache, and returns whether it would have hit. */
  final boolean access(TrackedBlock block) {
    Seat seat = block.seats[index];
    if (seat == null) {
      seat = new Seat(block);
      block.seats[index] = seat;
    } else if (isKept(seat)) {
      hit(seat);
      return true;
    }
    Queue.leave(seat);
    boolean more = true;
    while (more && entrance.bytes + main.bytes + block.size > budget) {
      more = letOneGo();
    }
    block.keepers++;
    admit(seat);
    return false;
  }

  /** Returns the block of the real cache that this contender would miss least. */
  final @Nullable TrackedBlock victim() {
    boolean more = true;
    while (more && spare.oldest() == null) {
      more = letOneGo();
    }
    Seat seat = spare.oldest();
    return seat == null ? null : seat.block;
  }

  /** Notes that a block leaves the real cache. It may stay in the imaginary one. */
  final void noteEviction(TrackedBlock block) {
    Seat seat = block.seats[index];
    if (seat != null && seat.queue == spare) {
      Queue.leave(seat);
    }
  }

  /** Takes a block out of the imaginary cache too. */
  final void forget(TrackedBlock block) {
    Seat seat = block.seats[index];
    if (seat != null) {
      block.keepers -= isKept(seat) ? 1 : 0;
      Queue.leave(seat);
    }
  }

  final int blocks() {
    return entrance.seats.size() + main.seats.size();
  }

  /** Returns whether the main queue can take a seat and leave the entrance 1% of the budget. */
  final boolean mainHasRoomFor(Seat seat) {
    return main.bytes + seat.block.size <= budget - Math.max(seat.block.size, budget / 100);
  }

  private boolean isKept(Seat seat) {
    return seat.queue == entrance || seat.queue == main;
  }

  private boolean letOneGo() {
    Seat seat = choose();
    if (seat == null) {
      return false;
    }
    seat.block.keepers--;
    if (seat.block.unit != null) {
      spare.take(seat);
    } else {
      Queue.leave(seat);
      history.retireIfUnused(seat.block);
    }
    return true;
  }
}

package dev.mintfs.hdi.sim;

import java.util.List;

/**
 * A {@link Scheduler} at work on one disk. It sees reads and writes only, and may choose any of
 * them: the queue keeps the order safe. Times are in nanoseconds.
 */
interface Discipline {
  /**
   * Chooses the next request.
   *
   * @param waiting at least one request, oldest first
   * @param head the sector last transferred
   */
  Request choose(List<Request> waiting, long head, long now);

  /** Returns until when the disk should stay idle although requests wait, unless more arrive. */
  default long idleUntil(List<Request> waiting, long head, long now) {
    return now;
  }

  /** Hears of a new request. */
  default void arrived(Request request) {}

  /** Hears that a request is done, and of its share of the transfer's time. */
  default void served(Request request, long cost) {}
}

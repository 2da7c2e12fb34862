package dev.mintfs.hdi.sim;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The requests that wait, and the two rules that hold under every scheduler: none passes an older
 * one that it overlaps, and none passes a flush or is passed by one.
 */
final class RequestQueue {
  /** Oldest first. */
  private final List<Request> requests = new ArrayList<>();

  private final Discipline discipline;
  private final boolean merging;

  RequestQueue(Discipline discipline, boolean merging) {
    this.discipline = discipline;
    this.merging = merging;
  }

  boolean isEmpty() {
    return requests.isEmpty();
  }

  void add(Request request) {
    requests.add(request);
    if (request.kind != Request.Kind.FLUSH) {
      discipline.arrived(request);
    }
  }

  /** Returns when the next transfer should start. Behind a flush, nothing is worth waiting for. */
  long nextStart(long head, long now) {
    boolean flushWaits = beforeFlush().size() < requests.size();
    return flushWaits ? now : Math.max(now, discipline.idleUntil(requests, head, now));
  }

  /** Takes the next transfer out of the queue, which is not empty. */
  Transfer take(long head, long now) {
    List<Request> open = beforeFlush();
    if (open.isEmpty()) {
      return new Transfer(requests.remove(0));
    }
    Request next = discipline.choose(open, head, now);
    // What stands in the way of the chosen request inherits its turn.
    for (Request older = obstacle(next); older != null; older = obstacle(next)) {
      next = older;
    }
    open.remove(next);
    Transfer transfer = new Transfer(next);
    while (merging && (next = neighbour(transfer, open)) != null) {
      open.remove(next);
      transfer.add(next);
    }
    return transfer;
  }

  /** Returns a view of the requests before the first flush. */
  private List<Request> beforeFlush() {
    int count = 0;
    while (count < requests.size() && requests.get(count).kind != Request.Kind.FLUSH) {
      count++;
    }
    return requests.subList(0, count);
  }

  private @Nullable Request neighbour(Transfer transfer, List<Request> open) {
    for (Request request : open) {
      if (transfer.adjoins(request) && obstacle(request) == null) {
        return request;
      }
    }
    return null;
  }

  /** Returns an older request that overlaps this one. */
  private @Nullable Request obstacle(Request request) {
    for (Request older : requests.subList(0, requests.indexOf(request))) {
      if (older.overlaps(request)) {
        return older;
      }
    }
    return null;
  }
}

package dev.mintfs.hdi.sim;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two-way elevator, also known as LOOK. */
final class Elevator implements Discipline {
  /** 1 for upwards, -1 for downwards. */
  private int direction = 1;

  /** The sector last served. More requests for it wait their turn, so they cannot hold the head. */
  private long floor = -1;

  @Override
  public Request choose(List<Request> waiting, long head, long now) {
    Request next = nearestAhead(waiting);
    if (next == null) {
      direction = -direction;
      next = nearestAhead(waiting);
    }
    return next == null ? waiting.get(0) : next;
  }

  @Override
  public void served(Request request, long cost) {
    floor = request.sector();
  }

  private @Nullable Request nearestAhead(List<Request> waiting) {
    Request nearest = null;
    long least = Long.MAX_VALUE;
    for (Request request : waiting) {
      long distance = (request.sector() - floor) * direction;
      if (distance > 0 && distance < least) {
        nearest = request;
        least = distance;
      }
    }
    return nearest;
  }
}

package dev.mintfs.hdi.sim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Serves the waiting caller that has had the least of the disk's time, as in start-time fair
 * queuing (Goyal, Vin and Cheng, 1996). Time spent away from the disk earns no credit.
 */
final class FairQueuing implements Discipline {
  /** The time that each caller has had, where that is above {@link #level}. */
  private final Map<Long, Long> used = new HashMap<>();

  /** The time that the caller last chosen had had by then. Nobody counts as having had less. */
  private long level;

  @Override
  public Request choose(List<Request> waiting, long head, long now) {
    Request neediest = waiting.get(0);
    for (Request request : waiting) {
      if (usedBy(request) < usedBy(neediest)) {
        neediest = request;
      }
    }
    level = usedBy(neediest);
    used.values().removeIf(time -> time <= level);
    long caller = neediest.caller();
    return Objects.requireNonNull(Sweep.next(waiting, head, other -> other.caller() == caller));
  }

  @Override
  public void served(Request request, long cost) {
    used.put(request.caller(), usedBy(request) + cost);
  }

  private long usedBy(Request request) {
    return used.getOrDefault(request.caller(), level);
  }
}

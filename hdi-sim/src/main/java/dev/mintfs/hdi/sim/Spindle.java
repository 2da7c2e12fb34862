package dev.mintfs.hdi.sim;

import dev.mintfs.hdi.Disk;
import org.jspecify.annotations.Nullable;

/**
 * The clock, the head and the transfer under way. Not thread-safe; times are in nanoseconds.
 *
 * <p>A transfer is chosen only when time has to move on, so the scheduler sees every request of an
 * instant. Its bytes move when it ends.
 */
final class Spindle {
  private final Disk medium;
  private final Mechanics mechanics;
  private final Discipline discipline;
  private final RequestQueue queue;

  private long now;

  /** The sector last transferred. */
  private long head;

  private @Nullable Transfer current;
  private long currentStart;
  private long currentFinish;
  private DiskStats stats = DiskStats.NONE;

  Spindle(SimulatedDisk.Builder settings) {
    medium = settings.medium;
    mechanics = new Mechanics(settings, medium.sectors());
    discipline = settings.scheduler.newDiscipline(mechanics);
    queue = new RequestQueue(discipline, settings.merging);
  }

  long now() {
    return now;
  }

  DiskStats stats() {
    return stats;
  }

  void add(Request request) {
    queue.add(request);
  }

  /** Begins a transfer that is due, and returns when one will next end or begin. */
  long nextEvent(long limit) {
    if (current == null && !queue.isEmpty()) {
      long start = queue.nextStart(head, now);
      if (start > now || start >= limit) {
        return start;
      }
      begin(queue.take(head, now));
    }
    return current == null ? Long.MAX_VALUE : currentFinish;
  }

  /** Moves time on to the next end of a transfer and returns true, or to the limit if sooner. */
  boolean advance(long limit) {
    if (current == null && !queue.isEmpty()) {
      long start = queue.nextStart(head, now);
      if (start < limit) {
        now = start;
        begin(queue.take(head, now));
      }
    }
    if (current == null || currentFinish > limit) {
      now = limit;
      return false;
    }
    now = currentFinish;
    end(current);
    return true;
  }

  private void begin(Transfer transfer) {
    long count = transfer.end() - transfer.sector();
    current = transfer;
    currentStart = now;
    currentFinish = count == 0 ? now : mechanics.finish(now, head, transfer.sector(), count);
  }

  private void end(Transfer transfer) {
    current = null;
    transfer.carryOut(medium);
    for (Request request : transfer.requests) {
      request.finished = now;
    }
    if (transfer.kind == Request.Kind.FLUSH) {
      return;
    }
    for (Request request : transfer.requests) {
      discipline.served(request, (now - currentStart) / transfer.requests.size());
    }
    stats = stats.plus(transfer, mechanics.distance(head, transfer.sector()));
    head = transfer.end() - 1;
  }
}

package dev.mintfs.hdi.sim;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The deadline order, with a pause for the caller whose read has just ended.
 *
 * <p>A caller that reads, thinks and reads on has nothing queued at the moment its read ends, so
 * every other scheduler sends the head away. This one waits if the seek that it expects to save is
 * longer than the caller's usual thinking (Iyer and Druschel, 2001).
 */
final class Anticipation implements Discipline {
  private static final long LONGEST_PAUSE = 6_000_000;
  private static final int CALLERS_REMEMBERED = 1024;

  /** A caller's last read, and running means of what happens from one to the next. */
  private static final class Habit {
    final long caller;
    long lastSector;
    long lastFinished;
    long thinking;
    long seeking;

    Habit(long caller) {
      this.caller = caller;
    }
  }

  private final Deadline deadline = new Deadline();
  private final Mechanics mechanics;

  /** The least recently used comes first. */
  private final Map<Long, Habit> habits = new LinkedHashMap<>(16, 0.75f, true);

  /** Whose read was the last transfer; null after a write. */
  private @Nullable Habit reader;

  Anticipation(Mechanics mechanics) {
    this.mechanics = mechanics;
  }

  @Override
  public Request choose(List<Request> waiting, long head, long now) {
    Request usual = deadline.choose(waiting, head, now);
    Request awaited = awaited(waiting, head);
    boolean closer = awaited != null && seek(head, awaited) < seek(head, usual);
    return awaited != null && closer && !anyExpired(waiting, now) ? awaited : usual;
  }

  @Override
  public long idleUntil(List<Request> waiting, long head, long now) {
    if (reader == null || awaited(waiting, head) != null || anyExpired(waiting, now)) {
      return now;
    }
    long saving = seek(head, deadline.choose(waiting, head, now)) - reader.seeking;
    boolean pays = reader.thinking < Math.min(saving, LONGEST_PAUSE);
    return pays ? reader.lastFinished + LONGEST_PAUSE : now;
  }

  @Override
  public void arrived(Request request) {
    Habit habit = request.isRead() ? habits.get(request.caller()) : null;
    if (habit != null) {
      // One long absence must not outweigh many quick returns.
      long thinking = Math.min(request.submitted - habit.lastFinished, 2 * LONGEST_PAUSE);
      habit.thinking += (thinking - habit.thinking) / 4;
      habit.seeking += (seek(habit.lastSector, request) - habit.seeking) / 4;
    }
  }

  @Override
  public void served(Request request, long cost) {
    reader = request.isRead() ? habits.computeIfAbsent(request.caller(), Habit::new) : null;
    if (reader != null) {
      reader.lastSector = request.end() - 1;
      reader.lastFinished = request.finished;
    }
    if (habits.size() > CALLERS_REMEMBERED) {
      habits.remove(habits.keySet().iterator().next());
    }
  }

  /** Returns the last reader's next read, if it has come. */
  private @Nullable Request awaited(List<Request> waiting, long head) {
    Habit last = reader;
    return last == null
        ? null
        : Sweep.next(waiting, head, request -> request.isRead() && request.caller() == last.caller);
  }

  private static boolean anyExpired(List<Request> waiting, long now) {
    return Deadline.longestExpired(waiting, now) != null;
  }

  private long seek(long from, Request to) {
    return mechanics.seekTime(from, to.sector());
  }
}

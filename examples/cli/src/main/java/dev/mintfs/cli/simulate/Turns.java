package dev.mintfs.cli.simulate;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks that overlap in virtual time, but never in real time, which makes a run repeatable.
 *
 * <p>Each task has a thread, so that it can wait in the middle of a call to the cache. It keeps the
 * turn until it waits here. The turn then goes to the first task that can go on, and if none can,
 * the disk's time passes. A task must therefore never block on another in any other way.
 *
 * <p>Handing over the turn orders all memory accesses, so what the tasks share needs no locks.
 */
final class Turns {
  /** Work that may wait. */
  interface Task {
    void run() throws IOException;
  }

  private static final Duration FOREVER = Duration.ofDays(1);

  private static final class Player {
    final Semaphore turn = new Semaphore(0);
    BooleanSupplier ready = () -> true;

    /** When its sleep ends, or null. */
    @Nullable Duration alarm;
  }

  private final Rack rack;
  private final List<Player> players = new ArrayList<>();
  private @Nullable Player current;
  private @Nullable Throwable failure;

  Turns(Rack rack) {
    this.rack = rack;
  }

  /** Runs the tasks to their ends. The first failure cancels the others, and is thrown. */
  void run(List<Task> tasks) throws IOException {
    List<Thread> threads = new ArrayList<>();
    for (Task task : tasks) {
      Player player = new Player();
      players.add(player);
      Thread thread = new Thread(() -> play(player, task), "mintfs-caller-" + threads.size());
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }
    choose().turn.release();
    threads.forEach(Turns::join);
    if (failure instanceof IOException e) {
      throw e;
    } else if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    }
  }

  /** Returns when the condition holds. Only a task or the end of a request may make it hold. */
  void await(BooleanSupplier condition) {
    if (!condition.getAsBoolean()) {
      Player self = Objects.requireNonNull(current);
      self.ready = condition;
      Player next = choose();
      if (next != self) {
        next.turn.release();
        self.turn.acquireUninterruptibly();
      }
    }
    if (failure != null) {
      throw new CancellationException("another caller has failed");
    }
  }

  /** Returns after this much virtual time. */
  void sleep(Duration time) {
    Player self = Objects.requireNonNull(current);
    Duration alarm = rack.elapsed().plus(time);
    self.alarm = alarm;
    await(() -> rack.elapsed().compareTo(alarm) >= 0);
    self.alarm = null;
  }

  private void play(Player player, Task task) {
    player.turn.acquireUninterruptibly();
    try {
      task.run();
    } catch (IOException | RuntimeException | Error e) {
      fail(e);
    } finally {
      players.remove(player);
      if (!players.isEmpty()) {
        choose().turn.release();
      }
    }
  }

  /** Lets time pass until some task can go on, and makes that the current one. */
  private Player choose() {
    while (true) {
      Duration alarm = null;
      for (Player player : players) {
        if (failure != null || player.ready.getAsBoolean()) {
          current = player;
          return player;
        }
        if (alarm == null || (player.alarm != null && player.alarm.compareTo(alarm) < 0)) {
          alarm = player.alarm;
        }
      }
      try {
        if (alarm != null) {
          rack.passUntilCompletion(alarm.minus(rack.elapsed()));
        } else if (!rack.passUntilCompletion(FOREVER)) {
          fail(new IllegalStateException("all callers wait, but the disk is idle"));
        }
      } catch (RuntimeException | Error e) {
        fail(e);
      }
    }
  }

  private void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  private static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

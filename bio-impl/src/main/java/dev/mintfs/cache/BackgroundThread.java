package dev.mintfs.cache;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks one after another on a daemon thread that exists only while there is work. Unlike the
 * JDK's pools, it can be stopped in a way that leaves no thread alive.
 */
final class BackgroundThread implements Executor {
  private static final long IDLE_MILLIS = 1000;

  private final String name;

  // Guarded by this.
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private @Nullable Thread thread;
  private boolean stopped;

  BackgroundThread(String name) {
    this.name = name;
  }

  @Override
  public synchronized void execute(Runnable task) {
    if (stopped) {
      throw new RejectedExecutionException(name + " has stopped");
    }
    tasks.add(task);
    if (thread == null) {
      thread = new Thread(this::run, name);
      thread.setDaemon(true);
      thread.start();
    }
    notifyAll();
  }

  /** Waits for the tasks that were given, and takes no more. An interrupt is kept for later. */
  void stop() {
    Thread running;
    synchronized (this) {
      stopped = true;
      running = thread;
      notifyAll();
    }
    boolean interrupted = false;
    while (running != null && running.isAlive()) {
      try {
        running.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits, in a task or between two, until there is a new task, a stop or a timeout. */
  @SuppressWarnings("WaitNotInLoop") // Waking early does no harm.
  synchronized void pause(long millis) {
    if (tasks.isEmpty() && !stopped && millis > 0) {
      try {
        wait(millis);
      } catch (InterruptedException e) {
        // The thread is ours, and only stop() ends it.
      }
    }
  }

  private void run() {
    for (Runnable task = next(); task != null; task = next()) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        Thread self = Thread.currentThread();
        self.getUncaughtExceptionHandler().uncaughtException(self, e);
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    pause(IDLE_MILLIS);
    Runnable task = tasks.poll();
    if (task == null) {
      thread = null;
    }
    return task;
  }
}

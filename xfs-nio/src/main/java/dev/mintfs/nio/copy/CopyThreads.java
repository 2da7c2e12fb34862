package dev.mintfs.nio.copy;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * A few threads that share the work of one copy with the thread that asked for it. Each has a
 * buffer of its own. They start with the first job and end with the copy.
 */
final class CopyThreads implements Closeable {
  /** How long a thread waits before it looks whether the copy was cancelled. */
  static final long PATIENCE_MILLIS = 50;

  /** More than this only contend for the host's locks. */
  private static final int MAX_HELPERS = 3;

  /** Work that deals with its own I/O failures. */
  @FunctionalInterface
  interface Job {
    void run(ByteBuffer buffer);
  }

  private final int size = Math.min(MAX_HELPERS, Runtime.getRuntime().availableProcessors() - 1);
  private final BlockingQueue<Job> jobs = new ArrayBlockingQueue<>(2 * MAX_HELPERS);
  private final List<Thread> helpers = new ArrayList<>();
  private final Job stop = buffer -> {};

  /** The buffer of the thread that asked for the copy. */
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(TreeCopier.BUFFER_BYTES);

  private volatile @Nullable Throwable crash;

  ByteBuffer buffer() {
    return buffer;
  }

  /** Has a job done: at once by this thread, if the others have enough to do. */
  void share(Job job) {
    if (jobs.size() >= 2 * size) {
      job.run(buffer);
      return;
    }
    jobs.add(job);
    if (helpers.size() < size) {
      Thread helper = new Thread(this::work, "mintfs-copier");
      helper.setDaemon(true);
      helper.start();
      helpers.add(helper);
    }
  }

  /** Helps with the jobs that are left, and waits for the rest. */
  @Override
  public void close() throws IOException {
    try {
      for (Job job = jobs.poll(); job != null; job = jobs.poll()) {
        job.run(buffer);
      }
    } finally {
      jobs.clear();
      jobs.addAll(Collections.nCopies(helpers.size(), stop));
      for (Thread helper : helpers) {
        awaitEnd(helper);
      }
    }
    if (crash != null) {
      throw rethrown(crash);
    }
  }

  /** Waits for a thread through any interrupt, which stays set. */
  static void awaitEnd(Thread thread) {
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

  /** Throws another thread's failure if it is unchecked, and otherwise returns it. */
  static IOException rethrown(Throwable failure) {
    if (failure instanceof RuntimeException unchecked) {
      throw unchecked;
    }
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof IOException checked ? checked : new IOException(failure);
  }

  private void work() {
    try {
      ByteBuffer own = ByteBuffer.allocateDirect(TreeCopier.BUFFER_BYTES);
      for (Job job = jobs.take(); job != stop; job = jobs.take()) {
        job.run(own);
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      crash = e;
    }
  }
}

package dev.mintfs.cache;

import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheUnit.Place;
import dev.mintfs.cache.RunDetector.Window;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Reads blocks before they are asked for, on a hint or for a run that a {@link RunDetector} found.
 *
 * <p>A block enters the cache only when its transfer begins. A reader who gets to it earlier reads
 * it itself, and so never waits behind other blocks. Errors are left for a real read to meet.
 */
final class ReadAhead {
  /** The most bytes that one run keeps ahead, and that one transfer reads. */
  private static final int MAX_WINDOW = 256 << 10;

  /** Beyond this many waiting requests the oldest is dropped, as it would come too late. */
  private static final int MAX_REQUESTS = 32;

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Request(HeldDrive drive, long[] offsets, int blockSize) {}

  private final UnitPool pool;
  private final boolean detect;
  private final Executor executor;

  /** Used by the one task that serves requests at a time. */
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  // Guarded by the pool's monitor.
  private final Queue<Request> requests = new ArrayDeque<>();
  private boolean serving;

  /** Whether requests wait and nothing serves them. */
  private volatile boolean unserved;

  ReadAhead(UnitPool pool, boolean detect, Executor executor) {
    this.pool = pool;
    this.detect = detect;
    this.executor = executor;
  }

  /** Notes a read. Needs the pool's monitor, and a {@link #dispatch} after that is released. */
  void observe(HeldDrive drive, long offset, int blocks, int blockSize) {
    if (!detect) {
      return;
    }
    int maxWindow = (int) (Math.min(MAX_WINDOW, pool.prefetchLimit() / 2) / blockSize);
    Window window = drive.runs.observe(offset, blocks, blockSize, maxWindow);
    if (window != null) {
      long[] offsets = new long[window.count()];
      for (int i = 0; i < offsets.length; i++) {
        offsets[i] = window.offset() + i * window.step();
      }
      enqueue(new Request(drive, offsets, blockSize));
    }
  }

  /** Takes a hint, as far as the share of the budget for read-ahead goes. */
  void hint(HeldDrive drive, long[] sectors, int blockSize) {
    long[] offsets = new long[(int) Math.min(sectors.length, pool.prefetchLimit() / blockSize)];
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = drive.offsetOf(sectors[i]);
    }
    synchronized (pool) {
      enqueue(new Request(drive, offsets, blockSize));
    }
    dispatch();
  }

  /** Has the waiting requests served. */
  void dispatch() {
    if (!unserved) {
      return;
    }
    synchronized (pool) {
      if (!unserved) {
        return;
      }
      unserved = false;
      serving = true;
    }
    try {
      executor.execute(this::serve);
    } catch (RejectedExecutionException e) {
      abandon();
    }
  }

  private void enqueue(Request request) {
    if (requests.size() == MAX_REQUESTS) {
      requests.remove();
    }
    requests.add(request);
    unserved = !serving;
  }

  private void serve() {
    boolean finished = false;
    try {
      for (Request request = next(); request != null; request = next()) {
        Arrays.sort(request.offsets());
        for (int done = 0; done < request.offsets().length; ) {
          done = readRun(request, done);
        }
      }
      finished = true;
    } finally {
      if (!finished) {
        abandon();
      }
    }
  }

  private void abandon() {
    synchronized (pool) {
      requests.clear();
      serving = false;
    }
  }

  private @Nullable Request next() {
    synchronized (pool) {
      Request request = requests.poll();
      serving = request != null;
      return request;
    }
  }

  /** Reads the next run of neighbours that are not cached, and returns the index after it. */
  private int readRun(Request request, int from) {
    HeldDrive drive = request.drive();
    int size = request.blockSize();
    List<CacheUnit> run = new ArrayList<>();
    int index = from;
    synchronized (pool) {
      for (; index < request.offsets().length && run.size() * size < MAX_WINDOW; index++) {
        long offset = request.offsets()[index];
        if (!run.isEmpty() && offset > run.get(run.size() - 1).end()) {
          break;
        }
        if (!drive.freed
            && drive.contains(offset, size)
            && drive.overlaps.within(offset, offset + size).isEmpty()
            && pool.makeRoom(size)) {
          run.add(Loads.start(drive, offset, size));
        }
      }
      pool.counters.prefetched += run.size();
    }
    if (!run.isEmpty()) {
      read(drive, run, run.size() * size);
    }
    return index;
  }

  private void read(HeldDrive drive, List<CacheUnit> run, int length) {
    boolean read = false;
    try {
      if (buffer.capacity() < length) {
        buffer = ByteBuffer.allocate(length);
      }
      drive.port.read(run.get(0).offset, buffer.clear().limit(length));
      Loads.fill(run, buffer, run.get(0).offset);
      read = true;
    } catch (MintException e) {
      // Whoever needs one of these blocks asks the device again, and gets the error then.
    } finally {
      Loads.finishAll(pool, run, read, Place.PREFETCHED);
    }
  }
}

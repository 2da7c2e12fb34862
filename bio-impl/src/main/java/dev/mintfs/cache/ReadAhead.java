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
 * it itself, and so never waits behind other blocks. It takes the next few along: block by block,
 * it would keep the disk too busy for read-ahead ever to catch up.
 *
 * <p>A reader who wants a block of a transfer under way waits for all of it. So transfers start
 * short and grow, with a run's window or along a hint, and the wait stays in proportion to what
 * comes before the block. Errors are left for a real read to meet.
 */
final class ReadAhead {
  /** The most bytes that one run keeps ahead, and that one transfer reads. */
  private static final int MAX_WINDOW = 256 << 10;

  /** The most bytes that a reader takes along, and that the first transfer of a hint reads. */
  private static final int SHORT_TRANSFER = 16 << 10;

  /** Each transfer of a hint may be this many times as long as the one before. */
  private static final int GROWTH = 4;

  /** Within a run, reading through a gap of this many bytes costs less than another transfer. */
  private static final int MAX_GAP = 4 << 10;

  /** Beyond this many waiting requests the oldest is dropped, as it would come too late. */
  private static final int MAX_REQUESTS = 32;

  private static final ByteBuffer NO_BUFFER = ByteBuffer.allocate(0);

  /** Blocks to read, in ascending order. */
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Request(HeldDrive drive, long[] offsets, int blockSize, boolean isHint) {}

  private final UnitPool pool;
  private final boolean detect;
  private final Executor executor;

  /** Used by the one task that serves requests at a time. */
  private ByteBuffer buffer = NO_BUFFER;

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
      Arrays.sort(offsets);
      enqueue(new Request(drive, offsets, blockSize, false));
    }
  }

  /**
   * Starts loading a few of the blocks from {@code offset} on that still wait to be read ahead, for
   * a reader who has missed the block before them. Needs the pool's monitor, and then {@link
   * #readAlong}.
   */
  List<CacheUnit> takeAlong(HeldDrive drive, long offset, int blockSize) {
    if (!requests.isEmpty()) {
      for (Request request : requests) {
        int index = Arrays.binarySearch(request.offsets(), offset);
        if (index >= 0 && request.drive() == drive && request.blockSize() == blockSize) {
          List<CacheUnit> run = new ArrayList<>();
          startRun(request, index, offset + SHORT_TRANSFER, run);
          return run;
        }
      }
    }
    return List.of();
  }

  /** Fills {@code wanted}, whose position is 0, and the units taken along, in one transfer. */
  void readAlong(HeldDrive drive, long offset, ByteBuffer wanted, List<CacheUnit> along)
      throws MintException {
    ByteBuffer whole = along.isEmpty() ? null : tryRead(drive, offset, along, NO_BUFFER);
    if (whole != null) {
      wanted.put(whole.slice(0, wanted.limit()));
    } else {
      drive.port.read(offset, wanted);
    }
  }

  /** Takes a hint, as far as the share of the budget for read-ahead goes. */
  void hint(HeldDrive drive, long[] sectors, int blockSize) {
    long[] offsets = new long[(int) Math.min(sectors.length, pool.prefetchLimit() / blockSize)];
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = drive.offsetOf(sectors[i]);
    }
    Arrays.sort(offsets);
    synchronized (pool) {
      enqueue(new Request(drive, offsets, blockSize, true));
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
        read(request);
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

  private void read(Request request) {
    int most = request.isHint() ? SHORT_TRANSFER : MAX_WINDOW;
    for (int done = 0; done < request.offsets().length; ) {
      List<CacheUnit> run = new ArrayList<>();
      synchronized (pool) {
        long end = request.offsets()[done] + Math.max(most, request.blockSize());
        done = startRun(request, done, end, run);
      }
      if (!run.isEmpty()) {
        ByteBuffer used = tryRead(request.drive(), run.get(0).offset, run, buffer);
        buffer = used != null ? used : buffer;
        most = Math.min(MAX_WINDOW, GROWTH * most);
      }
    }
  }

  /**
   * Starts loading the next neighbours that are not cached and lie before {@code end}, adds them to
   * {@code run}, and returns the index after them. Needs the pool's monitor.
   */
  private int startRun(Request request, int from, long end, List<CacheUnit> run) {
    HeldDrive drive = request.drive();
    int size = request.blockSize();
    int gap = request.isHint() ? 0 : MAX_GAP;
    int index = from;
    for (; index < request.offsets().length; index++) {
      long offset = request.offsets()[index];
      if (offset + size > end || (!run.isEmpty() && offset > run.get(run.size() - 1).end() + gap)) {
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
    return index;
  }

  /**
   * Reads from {@code offset} to the end of a run, and ends its loads.
   *
   * @return the bytes, in {@code spare} if they fit; null if the device failed
   */
  private @Nullable ByteBuffer tryRead(
      HeldDrive drive, long offset, List<CacheUnit> run, ByteBuffer spare) {
    boolean read = false;
    try {
      int length = (int) (run.get(run.size() - 1).end() - offset);
      ByteBuffer bytes = spare.capacity() < length ? ByteBuffer.allocate(length) : spare;
      drive.port.read(offset, bytes.clear().limit(length));
      Loads.fill(run, bytes, offset);
      read = true;
      return bytes;
    } catch (MintException e) {
      // Whoever needs one of these blocks asks the device again, and gets the error then.
      return null;
    } finally {
      Loads.finishAll(pool, run, read, Place.PREFETCHED);
    }
  }
}

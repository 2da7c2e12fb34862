package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/**
 * Recognises sequential and strided reading on one drive, in several places at once. It sees misses
 * and first uses of blocks that were read ahead. Needs the pool's monitor.
 *
 * <p>Three reads an equal step apart make a run. So do three that leave no gap between them, in any
 * order: a file's table of blocks is read before the data that it lies in or behind. The window
 * starts at four blocks or two reads, and doubles each time the reader has used up half of it.
 * Random reads make no run, and push out the old ones.
 */
final class RunDetector {
  private static final int RUNS = 8;
  private static final int FIRST_WINDOW = 4;

  /** The longest step that counts as a stride, in blocks. */
  private static final int MAX_STRIDE = 64;

  /**
   * Blocks to read ahead.
   *
   * @param offset where the first starts
   * @param step the bytes from the start of one to the start of the next; may be negative
   * @param count how many
   */
  record Window(long offset, long step, int count) {}

  private static final class Run {
    int blockSize;

    /** Where the last block read starts. */
    long last;

    /** Bytes from block to block, or 0 while unknown. */
    long step;

    /** The blocks after the last that have been asked for ahead. */
    int ahead;

    /** The blocks to keep ahead, or 0 until the step has been seen twice. */
    int window;

    /** While there is no window, where the highest block read starts. */
    long top;

    /** A bit for each block from the top downwards, set if it was read. */
    long seen;

    /** The blocks of the last read. */
    int blocks;

    long usedAt;

    boolean isSequential() {
      return window > 0 && step == blockSize;
    }

    /** Notes a read, and returns whether it and two or more others reach the top without a gap. */
    boolean closesGap(long last, int count) {
      long rise = (last - top) / blockSize;
      if (rise > 0) {
        seen = rise < Long.SIZE ? seen << rise : 0;
        top = last;
      }
      if (-rise < Long.SIZE) {
        seen |= (count < Long.SIZE ? (1L << count) - 1 : -1) << Math.max(0, -rise);
      }
      int lastTwo = blocks + count;
      blocks = count;
      return Long.numberOfTrailingZeros(~seen) > lastTwo;
    }
  }

  private final Run[] runs = new Run[RUNS];
  private long clock;

  RunDetector() {
    for (int i = 0; i < RUNS; i++) {
      runs[i] = new Run();
    }
  }

  /** Notes a read of consecutive blocks, and returns what to read ahead, if anything. */
  @Nullable Window observe(long offset, int blocks, int blockSize, int maxWindow) {
    long last = offset + (long) (blocks - 1) * blockSize;
    for (Run run : runs) {
      if (run.blockSize == blockSize && run.step != 0 && continues(run, offset)) {
        return run.step == blockSize
            ? advance(run, last, blocks, maxWindow)
            : advance(run, offset, 1, maxWindow);
      }
    }
    for (Run run : runs) {
      if (run.blockSize == blockSize && run.isSequential() && trails(run, offset)) {
        return last > run.last ? advance(run, last, blocks, maxWindow) : null;
      }
    }
    Run run = nearest(offset, blockSize);
    if (run != null) {
      run.step = offset - run.last;
    } else {
      run = leastRecent();
      run.step = 0;
      run.window = 0;
      run.ahead = 0;
      run.blockSize = blockSize;
      run.top = last;
      run.seen = 0;
    }
    if (run.closesGap(last, blocks)) {
      run.step = blockSize;
      run.last = run.top;
      run.ahead = 0;
      return advance(run, run.top, blocks, maxWindow);
    }
    run.last = last;
    run.usedAt = ++clock;
    return null;
  }

  /** Halves all windows, because a block that was read ahead has been evicted unused. */
  void backOff() {
    for (Run run : runs) {
      run.window /= 2;
    }
  }

  /** A run may skip blocks of its window: they were cached already, or the reader left them out. */
  private static boolean continues(Run run, long offset) {
    long distance = offset - run.last;
    long steps = distance / run.step;
    return steps >= 1 && steps <= run.ahead + 1 && steps * run.step == distance;
  }

  /** Returns whether a read goes back for blocks that the run has just skipped. */
  private static boolean trails(Run run, long offset) {
    return offset <= run.last && run.last - offset <= (long) MAX_STRIDE * run.blockSize;
  }

  private @Nullable Window advance(Run run, long last, int blocks, int maxWindow) {
    run.ahead = (int) Math.max(0, run.ahead - (last - run.last) / run.step);
    run.last = last;
    run.usedAt = ++clock;
    if (run.ahead > run.window / 2) {
      return null;
    }
    run.window = Math.min(maxWindow, Math.max(FIRST_WINDOW, 2 * Math.max(blocks, run.window)));
    int count = run.window - run.ahead;
    if (count <= 0) {
      return null;
    }
    Window window = new Window(last + (run.ahead + 1) * run.step, run.step, count);
    run.ahead = run.window;
    return window;
  }

  /** Returns the closest run within a stride that has no window yet. */
  private @Nullable Run nearest(long offset, int blockSize) {
    Run best = null;
    long limit = (long) MAX_STRIDE * blockSize;
    for (Run run : runs) {
      long distance = Math.abs(offset - run.last);
      if (run.blockSize == blockSize
          && run.window == 0
          && distance >= blockSize
          && distance <= limit) {
        best = run;
        limit = distance;
      }
    }
    return best;
  }

  private Run leastRecent() {
    Run oldest = runs[0];
    for (Run run : runs) {
      oldest = run.usedAt < oldest.usedAt ? run : oldest;
    }
    return oldest;
  }
}

package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/**
 * Recognises sequential and strided reading on one drive, in several places at once. It sees misses
 * and first uses of blocks that were read ahead. Needs the pool's monitor.
 *
 * <p>Three reads an equal step apart make a run. Its window starts at four blocks and doubles each
 * time the reader has used up half of it. Random reads make no run, and push out the old ones.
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

    long usedAt;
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
        return advance(run, blocks == 1 || run.step == blockSize ? last : offset, maxWindow);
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

  private @Nullable Window advance(Run run, long last, int maxWindow) {
    run.ahead = (int) Math.max(0, run.ahead - (last - run.last) / run.step);
    run.last = last;
    run.usedAt = ++clock;
    if (run.ahead > run.window / 2) {
      return null;
    }
    run.window = Math.min(maxWindow, Math.max(FIRST_WINDOW, 2 * run.window));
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

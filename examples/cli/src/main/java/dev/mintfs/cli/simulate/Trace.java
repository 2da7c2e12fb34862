package dev.mintfs.cli.simulate;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** Turns recorded block numbers into the workload of one reader. */
final class Trace {
  private static final long LARGEST_DISK = 1L << 40;

  private Trace() {}

  /** Takes at least one unsigned block number, and keeps the array. */
  static Workload workload(String name, long[] blocks, Duration thinking) {
    if (Arrays.stream(blocks).anyMatch(block -> block < 0 || block >= LARGEST_DISK)) {
      squeeze(blocks);
    }
    Workload.Script script =
        new Workload.Script("trace", blocks.length, () -> new Replay(blocks)::next);
    long diskBlocks = Arrays.stream(blocks).max().orElseThrow() + 1;
    return new Workload(name, diskBlocks, thinking, 0, 0, List.of(script));
  }

  /**
   * Narrows the widest gaps until the blocks fit on a disk. Their order and neighbours stay, and a
   * replacement policy sees no difference.
   */
  private static void squeeze(long[] blocks) {
    // With the top bit flipped, unsigned numbers sort as signed ones.
    Arrays.setAll(blocks, i -> blocks[i] ^ Long.MIN_VALUE);
    long[] sorted = blocks.clone();
    Arrays.sort(sorted);
    long widest = LARGEST_DISK / sorted.length;
    long[] places = new long[sorted.length];
    for (int i = 1; i < sorted.length; i++) {
      long gap = sorted[i] - sorted[i - 1];
      places[i] = places[i - 1] + (gap < 0 ? widest : Math.min(gap, widest));
    }
    Arrays.setAll(blocks, i -> places[Arrays.binarySearch(sorted, blocks[i])]);
  }

  private static final class Replay {
    private final long[] blocks;
    private int done;

    Replay(long[] blocks) {
      this.blocks = blocks;
    }

    long next() {
      return blocks[done++];
    }
  }
}

package dev.mintfs.cli.simulate;

import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/** How a synthetic caller picks its blocks. */
enum Pattern {
  /** Any block of the disk. */
  UNIFORM,
  /** Nine times in ten a block of the disk's first tenth, else one of the rest. */
  HOT_COLD,
  /** Block after block from the caller's home, round the whole disk. */
  SEQUENTIAL,
  /** The same run of blocks from the caller's home, again and again. */
  LOOP;

  LongSupplier blocks(long diskBlocks, long home, long loopLength, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long hot = diskBlocks / 10;
    return switch (this) {
      case UNIFORM -> () -> random.nextLong(diskBlocks);
      case HOT_COLD ->
          () -> random.nextInt(10) < 9 ? random.nextLong(hot) : random.nextLong(hot, diskBlocks);
      case SEQUENTIAL -> cycle(home, diskBlocks, diskBlocks);
      case LOOP -> cycle(home, loopLength, diskBlocks);
    };
  }

  private static LongSupplier cycle(long home, long length, long diskBlocks) {
    LongSupplier steps = LongStream.iterate(0, step -> (step + 1) % length).iterator()::nextLong;
    return () -> (home + steps.getAsLong()) % diskBlocks;
  }
}

package dev.mintfs.cli.simulate;

import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * What the callers do, the same in every run.
 *
 * @param name for a chart's title
 * @param diskBlocks the size of the disk
 * @param thinking what each caller spends after an access
 * @param writeShare the chance that an access also changes its block
 * @param seed decides which accesses do
 * @param scripts one for each caller
 */
record Workload(
    String name,
    long diskBlocks,
    Duration thinking,
    double writeShare,
    long seed,
    List<Script> scripts) {

  /**
   * One caller's part.
   *
   * @param pattern its name
   * @param accesses its length
   * @param blocks gives its block numbers from the start, each time that it is asked
   */
  record Script(String pattern, int accesses, Supplier<LongSupplier> blocks) {}
}

package dev.mintfs.cli.simulate;

import dev.mintfs.cache.CacheStats;
import dev.mintfs.hdi.sim.DiskStats;
import dev.mintfs.hdi.sim.Request;
import java.time.Duration;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * What one run measured.
 *
 * @param setup what was run
 * @param cache the cache's counters
 * @param disks the counters of each disk
 * @param elapsed the time until the last change was on disk
 * @param latencies of all callers together
 * @param callers in the order of their numbers
 * @param recorded the disk's first requests
 */
record Result(
    Setup setup,
    CacheStats cache,
    List<DiskStats> disks,
    Duration elapsed,
    Latencies latencies,
    List<Caller> callers,
    List<Request> recorded) {

  long total(ToLongFunction<DiskStats> counter) {
    return disks.stream().mapToLong(counter).sum();
  }

  /** How one caller fared. They are numbered from 1. */
  record Caller(int number, String pattern, Latencies latencies, Duration finished) {}
}

package dev.mintfs.cli.simulate;

import dev.mintfs.cache.CacheStats;
import dev.mintfs.hdi.sim.DiskStats;
import dev.mintfs.hdi.sim.Request;
import java.time.Duration;
import java.util.List;

/**
 * What one run measured.
 *
 * @param setup what was run
 * @param cache the cache's counters
 * @param disk the disk's counters
 * @param elapsed the time until the last change was on disk
 * @param latencies of all callers together
 * @param callers in the order of their numbers
 * @param recorded the disk's first requests
 */
record Result(
    Setup setup,
    CacheStats cache,
    DiskStats disk,
    Duration elapsed,
    Latencies latencies,
    List<Caller> callers,
    List<Request> recorded) {

  /** How one caller fared. They are numbered from 1. */
  record Caller(int number, String pattern, Latencies latencies, Duration finished) {}
}

package dev.mintfs.benchmarks;

import java.util.List;
import java.util.Objects;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link CacheBenchmark} through JMH. */
final class CacheComparison {
  private CacheComparison() {}

  static Table run() throws RunnerException {
    Table table =
        new Table(
            "Calls a microsecond",
            "Hit",
            "Hit, two threads",
            "Gain",
            "Bytes allocated by a hit",
            "Miss");
    for (String cache : List.of("mintfs", "caffeine", "guava")) {
      RunResult hit = measure(cache + "Hit", 1);
      double two = median(measure(cache + "Hit", 2));
      long bytes =
          Math.round(
              Objects.requireNonNull(hit.getSecondaryResults().get("gc.alloc.rate.norm"))
                  .getScore());
      table.row(
          cache, median(hit), two, two / median(hit), bytes, median(measure(cache + "Miss", 1)));
    }
    return table;
  }

  private static RunResult measure(String method, int threads) throws RunnerException {
    return new Runner(
            new OptionsBuilder()
                .include("CacheBenchmark." + method)
                .threads(threads)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle();
  }

  private static double median(RunResult result) {
    return result.getPrimaryResult().getStatistics().getPercentile(50);
  }
}

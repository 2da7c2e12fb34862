package dev.mintfs.cli.frame;

import dev.mintfs.cache.CacheStats;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;

/** What {@code --stats} prints, on standard error so that it never mixes with a file or JSON. */
public final class Counters {
  private Counters() {}

  /** Prints a volume's counters if they were asked for. The volume may be closed. */
  public static void print(MintFileSystem fileSystem, Arguments arguments, Context context)
      throws IOException {
    if (!arguments.has(ImageOptions.STATS)) {
      return;
    }
    CacheStats stats = fileSystem.cacheStats();
    context.out().flush();
    new Table("lrl")
        .row("cache hits", stats.hits(), Math.round(stats.hitRatio() * 100) + "%")
        .row("cache misses", stats.misses())
        .row("cache evictions", stats.evictions())
        .row("blocks read ahead", stats.prefetched(), stats.prefetchesUsed() + " used")
        .row("device reads", stats.reads(), Sizes.format(stats.bytesRead()))
        .row("device writes", stats.writes(), Sizes.format(stats.bytesWritten()))
        .row("device flushes", stats.flushes())
        .print(context.err());
    context.err().flush();
  }
}

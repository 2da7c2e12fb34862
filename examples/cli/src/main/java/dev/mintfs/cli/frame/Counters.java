package dev.mintfs.cli.frame;

import dev.mintfs.cache.CacheStats;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.SharedCache;
import dev.mintfs.xfs.Sizes;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What {@code --stats} prints, on standard error so that it never mixes with a file or JSON. */
public final class Counters implements Closeable {
  private final @Nullable SharedCache cache;
  private final Context context;

  /** Starts to count all that is done with an image, if the options ask for that. */
  public Counters(MintImage image, Arguments arguments, Context context) {
    this.context = context;
    this.cache =
        arguments.has(ImageOptions.STATS)
            ? SharedCache.of(ImageOptions.cacheSize(arguments))
            : null;
    if (cache != null) {
      image.cache(cache);
    }
  }

  /** Prints the counters, if they were asked for. */
  public void print() throws IOException {
    if (cache != null) {
      print(cache.stats(), context);
    }
  }

  static void print(CacheStats stats, Context context) throws IOException {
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

  @Override
  public void close() throws IOException {
    if (cache != null) {
      cache.close();
    }
  }
}

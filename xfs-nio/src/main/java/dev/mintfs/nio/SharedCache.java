package dev.mintfs.nio;

import dev.mintfs.cache.CacheStats;
import dev.mintfs.nio.kernel.CachePool;
import java.io.Closeable;
import java.io.IOException;

/**
 * One memory budget for several file systems, given to each by {@link MintImage#cache}. An image
 * that lies inside another cannot share that one's cache.
 */
public final class SharedCache implements Closeable {
  private final CachePool pool;

  private SharedCache(CachePool pool) {
    this.pool = pool;
  }

  /** Makes a cache that takes up to this many bytes. */
  public static SharedCache of(long bytes) {
    return new SharedCache(new CachePool(builder -> builder.budget(bytes)));
  }

  /** Returns the counters, summed over all file systems. */
  public CacheStats stats() {
    return pool.stats();
  }

  /** Takes no more file systems, and frees the cache once those that use it are closed. */
  @Override
  public void close() throws IOException {
    pool.close();
  }

  CachePool pool() {
    return pool;
  }
}

package dev.mintfs.nio.kernel;

import dev.mintfs.bio.Bio;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.cache.CacheStats;
import dev.mintfs.hdi.DiskController;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;

/** A cache with its controller, which lives as long as anyone uses it. */
public final class CachePool implements Closeable {
  private final DiskController controller = new DiskController();
  private final BlockCache cache;

  /** The attached disks, and the owner until {@link #close}. Guarded by {@code this}. */
  private int users = 1;

  private boolean closed;

  public CachePool(Consumer<BlockCache.Builder> settings) {
    BlockCache.Builder builder = BlockCache.builder(controller);
    settings.accept(builder);
    cache = builder.build();
  }

  public CacheStats stats() {
    return cache.stats();
  }

  /** Takes no more disks, and frees the cache once those that use it are detached. */
  @Override
  public void close() throws IOException {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    leave();
  }

  Bio bio() {
    return cache;
  }

  DiskController controller() {
    return controller;
  }

  synchronized void join() {
    if (closed) {
      throw new IllegalStateException("the shared cache is closed");
    }
    users++;
  }

  void leave() throws IOException {
    synchronized (this) {
      if (--users > 0) {
        return;
      }
    }
    cache.close();
  }
}

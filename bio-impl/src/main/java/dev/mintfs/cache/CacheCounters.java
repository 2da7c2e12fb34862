package dev.mintfs.cache;

/** What a cache has done, apart from the hits that {@link Pins} counts. */
final class CacheCounters {
  // Guarded by the pool's monitor.
  long misses;
  long evictions;
  long prefetched;
  long prefetchesUsed;

  // Guarded by this.
  long reads;
  long bytesRead;
  long writes;
  long bytesWritten;
  long flushes;

  synchronized void countRead(int bytes) {
    reads++;
    bytesRead += bytes;
  }

  synchronized void countWrite(int bytes) {
    writes++;
    bytesWritten += bytes;
  }

  synchronized void countFlush() {
    flushes++;
  }
}

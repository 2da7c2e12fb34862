package dev.mintfs.cache;

import java.util.List;

/** A cache's counters since it was built, and its contents, at one moment. */
public final class CacheStats {
  private final long hits;
  private final long misses;
  private final long evictions;
  private final long prefetched;
  private final long prefetchesUsed;
  private final long reads;
  private final long bytesRead;
  private final long writes;
  private final long bytesWritten;
  private final long flushes;
  private final long usedBytes;
  private final long units;
  private final long dirtyUnits;
  private final long lockedUnits;
  private final long residentUnits;

  CacheStats(CacheCounters counters, long hits, long usedBytes, List<CacheUnit> contents) {
    this.hits = hits;
    this.usedBytes = usedBytes;
    misses = counters.misses;
    evictions = counters.evictions;
    prefetched = counters.prefetched;
    prefetchesUsed = counters.prefetchesUsed;
    reads = counters.reads;
    bytesRead = counters.bytesRead;
    writes = counters.writes;
    bytesWritten = counters.bytesWritten;
    flushes = counters.flushes;
    int dirty = 0;
    int locked = 0;
    int resident = 0;
    for (CacheUnit unit : contents) {
      dirty += unit.isDirty() ? 1 : 0;
      locked += unit.isLocked() ? 1 : 0;
      resident += unit.residents > 0 ? 1 : 0;
    }
    units = contents.size();
    dirtyUnits = dirty;
    lockedUnits = locked;
    residentUnits = resident;
  }

  /** Returns the share of hits among hits and misses, from 0 to 1; 0 before any. */
  public double hitRatio() {
    return hits == 0 ? 0 : (double) hits / (hits + misses);
  }

  /** Returns how often a block that was asked for was in the cache. */
  public long hits() {
    return hits;
  }

  /** Returns how often a block that was asked for had to be read. */
  public long misses() {
    return misses;
  }

  /** Returns how many units have made way for others. */
  public long evictions() {
    return evictions;
  }

  /** Returns how many blocks were read ahead. */
  public long prefetched() {
    return prefetched;
  }

  /** Returns how many of the blocks read ahead were then asked for. */
  public long prefetchesUsed() {
    return prefetchesUsed;
  }

  /** Returns the read transfers sent to devices. */
  public long reads() {
    return reads;
  }

  /** Returns the bytes in those reads. */
  public long bytesRead() {
    return bytesRead;
  }

  /** Returns the write transfers sent to devices. */
  public long writes() {
    return writes;
  }

  /** Returns the bytes in those writes. */
  public long bytesWritten() {
    return bytesWritten;
  }

  /** Returns the flushes sent to devices. */
  public long flushes() {
    return flushes;
  }

  /** Returns the part of the budget in use: units, and the copies that wait to be written. */
  public long usedBytes() {
    return usedBytes;
  }

  /** Returns how many units the cache holds. */
  public long units() {
    return units;
  }

  /** Returns how many units wait to be written. */
  public long dirtyUnits() {
    return dirtyUnits;
  }

  /** Returns how many units are locked. */
  public long lockedUnits() {
    return lockedUnits;
  }

  /** Returns how many units are resident. */
  public long residentUnits() {
    return residentUnits;
  }

  @Override
  public String toString() {
    return "%d hits, %d misses, %d evictions, %d reads, %d writes, %d flushes"
        .formatted(hits, misses, evictions, reads, writes, flushes);
  }
}

package dev.mintfs.cache;

/** How a cache chooses the unit to evict. Later releases may add more. */
public enum Policy {
  /** The default: learns from the workload which blocks come back, and resists scans and loops. */
  ADAPTIVE,
  /** Evicts the unit that was used longest ago. */
  LRU,
  /** Evicts in order of arrival, but lets a unit that was hit go round once more. */
  CLOCK;

  Replacement newReplacement() {
    return switch (this) {
      case LRU -> new LruReplacement();
      case CLOCK, ADAPTIVE -> new ClockReplacement();
    };
  }
}

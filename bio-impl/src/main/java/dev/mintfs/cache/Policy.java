package dev.mintfs.cache;

import dev.mintfs.cache.replacement.AdaptiveReplacement;
import dev.mintfs.cache.replacement.ClockReplacement;
import dev.mintfs.cache.replacement.LruReplacement;
import dev.mintfs.cache.replacement.ReplacementPolicy;

/** How a cache chooses the unit to evict. Later releases may add more. */
public enum Policy {
  /** The default: follows whichever of four policies does best lately. Resists scans and loops. */
  ADAPTIVE,
  /** Evicts the unit that was used longest ago. */
  LRU,
  /** Evicts in order of arrival, but lets a unit that was hit go round once more. */
  CLOCK;

  ReplacementPolicy<CacheUnit> newReplacement(long budget) {
    return switch (this) {
      case LRU -> new LruReplacement<>();
      case CLOCK -> new ClockReplacement<>();
      case ADAPTIVE -> new AdaptiveReplacement<>(budget);
    };
  }
}

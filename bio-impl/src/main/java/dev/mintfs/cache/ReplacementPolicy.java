package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/**
 * Decides which unit leaves next. Calls come under the pool's monitor. A policy knows nothing of
 * locks, dirt or read-ahead: the {@link UnitPool} keeps such units out of it, or hands them back.
 */
interface ReplacementPolicy {
  /** Takes in a unit that was just asked for. */
  void add(CacheUnit unit);

  /** Notes that a unit was hit, once or more often, since the last miss. */
  void touch(CacheUnit unit);

  /** Lets go of a unit that leaves for another reason than eviction. */
  void remove(CacheUnit unit);

  /** Lets go of the unit that is least worth keeping, and returns it; null if there is none. */
  @Nullable CacheUnit evict();
}

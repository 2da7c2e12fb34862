package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/**
 * Decides which unit leaves next. Not thread-safe. A policy knows nothing of locks, dirt or
 * read-ahead: the cache keeps such units out of it, or hands them back.
 */
public interface ReplacementPolicy<T extends Candidate<T>> {
  /** Takes in a unit that was just asked for. */
  void add(T unit);

  /** Notes that a unit was hit, once or more often, since the last miss. */
  void touch(T unit);

  /** Lets go of a unit that leaves for another reason than eviction. */
  void remove(T unit);

  /** Lets go of the unit that is least worth keeping, and returns it; null if there is none. */
  @Nullable T evict();
}

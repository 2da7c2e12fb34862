package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/** Evicts in order of arrival, but lets a unit that was hit go round once more. */
final class ClockReplacement implements ReplacementPolicy {
  private static final Object REFERENCED = new Object();

  private final LinkedQueue<CacheUnit> ring = new LinkedQueue<>();

  @Override
  public void add(CacheUnit unit) {
    unit.policyState = null;
    ring.addLast(unit);
  }

  @Override
  public void touch(CacheUnit unit) {
    unit.policyState = REFERENCED;
  }

  @Override
  public void remove(CacheUnit unit) {
    ring.remove(unit);
  }

  @Override
  public @Nullable CacheUnit evict() {
    CacheUnit unit = ring.pollFirst();
    while (unit != null && unit.policyState != null) {
      add(unit);
      unit = ring.pollFirst();
    }
    return unit;
  }
}

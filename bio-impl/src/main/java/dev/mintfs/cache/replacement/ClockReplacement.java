package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/** Evicts in order of arrival, but lets a unit that was hit go round once more. */
public final class ClockReplacement<T extends Candidate<T>> implements ReplacementPolicy<T> {
  private static final int REFERENCED = 1;

  private final LinkedQueue<T> ring = new LinkedQueue<>();

  @Override
  public void add(T unit) {
    unit.policyState = 0;
    ring.addLast(unit);
  }

  @Override
  public void touch(T unit) {
    unit.policyState = REFERENCED;
  }

  @Override
  public void remove(T unit) {
    ring.remove(unit);
  }

  @Override
  public @Nullable T evict() {
    T unit = ring.pollFirst();
    while (unit != null && unit.policyState == REFERENCED) {
      add(unit);
      unit = ring.pollFirst();
    }
    return unit;
  }
}

package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/** Evicts the unit that was used longest ago. */
public final class LruReplacement<T extends Candidate<T>> implements ReplacementPolicy<T> {
  private final LinkedQueue<T> order = new LinkedQueue<>();

  @Override
  public void add(T unit) {
    order.addLast(unit);
  }

  @Override
  public void touch(T unit) {
    order.remove(unit);
    order.addLast(unit);
  }

  @Override
  public void remove(T unit) {
    order.remove(unit);
  }

  @Override
  public @Nullable T evict() {
    return order.pollFirst();
  }
}

package dev.mintfs.cache;

import org.jspecify.annotations.Nullable;

/** Evicts the unit that was used longest ago. */
final class LruReplacement implements ReplacementPolicy {
  private final LinkedQueue<CacheUnit> order = new LinkedQueue<>();

  @Override
  public void add(CacheUnit unit) {
    order.addLast(unit);
  }

  @Override
  public void touch(CacheUnit unit) {
    order.remove(unit);
    order.addLast(unit);
  }

  @Override
  public void remove(CacheUnit unit) {
    order.remove(unit);
  }

  @Override
  public @Nullable CacheUnit evict() {
    return order.pollFirst();
  }
}

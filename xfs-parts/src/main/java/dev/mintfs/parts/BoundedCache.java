package dev.mintfs.parts;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a driver has worked out about the directories or files that were used last, by their number.
 * Safe for any number of threads.
 *
 * <p>Beside its budget it has room for two of the heaviest value seen, or a move between two large
 * directories would read both each time.
 *
 * @param <V> what is kept
 */
public final class BoundedCache<V extends BoundedCache.Weighed> {
  private final long budget;
  private final Map<Long, Kept<V>> recent = new LinkedHashMap<>(16, 0.75f, true);
  private long weight;
  private long heaviest;

  /** Makes an empty one, with a budget in the unit of the weights. */
  public BoundedCache(long budget) {
    this.budget = budget;
  }

  /** Returns a value if it is still there, and weighs it anew. */
  public synchronized @Nullable V get(long key) {
    Kept<V> kept = recent.get(key);
    if (kept == null) {
      return null;
    }
    weigh(kept);
    return kept.value;
  }

  /** Adds a value and returns it; or returns the one that another thread has added first. */
  public synchronized V keep(long key, V value) {
    Kept<V> kept = new Kept<>(value);
    Kept<V> raced = recent.putIfAbsent(key, kept);
    if (raced != null) {
      return raced.value;
    }
    weigh(kept);
    for (Iterator<Kept<V>> oldest = recent.values().iterator(); weight - 2 * heaviest > budget; ) {
      weight -= oldest.next().weight;
      oldest.remove();
    }
    return value;
  }

  /** Drops a value. */
  public synchronized void remove(long key) {
    Kept<V> kept = recent.remove(key);
    weight -= kept == null ? 0 : kept.weight;
  }

  /** Drops all values. */
  public synchronized void clear() {
    recent.clear();
    weight = 0;
  }

  private void weigh(Kept<V> kept) {
    long now = kept.value.weight();
    weight += now - kept.weight;
    kept.weight = now;
    heaviest = Math.max(heaviest, now);
  }

  /** A value that knows its size. */
  public interface Weighed {
    /** Returns a measure, above 0, of the memory that this takes now. */
    long weight();
  }

  /** A value, with its weight when it was last used. */
  private static final class Kept<V> {
    final V value;
    long weight;

    Kept(V value) {
      this.value = value;
    }
  }
}

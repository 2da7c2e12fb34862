package dev.mintfs.cache;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/** Which unit each thread got last, and so may still be using. */
final class Pins {
  /** One thread's pin. It holds no reference, so an idle thread keeps no cache alive. */
  @SuppressWarnings("unused") // The padding keeps two threads' pins in different cache lines.
  static final class Pin {
    private static final AtomicLongFieldUpdater<Pin> HELD =
        AtomicLongFieldUpdater.newUpdater(Pin.class, "held");

    private long before0, before1, before2, before3, before4, before5, before6;

    /** The serial of the unit that the thread holds, or 0. */
    volatile long held;

    /** Written by the owner alone; others may read a slightly old count. */
    long hits;

    private long after0, after1, after2, after3, after4, after5, after6;

    private final WeakReference<Thread> owner = new WeakReference<>(Thread.currentThread());

    void release() {
      if (held != 0) {
        setWithoutFence(0);
      }
    }

    /** Enough for letting go, which may show late, and under the monitor that eviction needs. */
    void setWithoutFence(long serial) {
      HELD.lazySet(this, serial);
    }

    private boolean isOrphan() {
      Thread thread = owner.get();
      return thread == null || !thread.isAlive();
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // A thread has a pin in each cache that it uses.
  private final ThreadLocal<Pin> local = new ThreadLocal<>();

  private volatile Pin[] all = new Pin[0];

  /** The hits of threads that have ended. Guarded by this. */
  private long formerHits;

  Pin current() {
    Pin pin = local.get();
    return pin != null ? pin : register();
  }

  /** Returns whether a living thread holds the unit. */
  boolean hold(CacheUnit unit) {
    for (Pin pin : all) {
      if (pin.held == unit.serial && !pin.isOrphan()) {
        return true;
      }
    }
    return false;
  }

  synchronized long hits() {
    long hits = formerHits;
    for (Pin pin : all) {
      hits += pin.hits;
    }
    return hits;
  }

  /** Adds a pin for this thread, and forgets those of threads that have ended. */
  private synchronized Pin register() {
    Pin[] kept = new Pin[all.length + 1];
    int count = 0;
    for (Pin pin : all) {
      if (pin.isOrphan()) {
        formerHits += pin.hits;
      } else {
        kept[count++] = pin;
      }
    }
    Pin pin = new Pin();
    kept[count++] = pin;
    all = Arrays.copyOf(kept, count);
    local.set(pin);
    return pin;
  }
}

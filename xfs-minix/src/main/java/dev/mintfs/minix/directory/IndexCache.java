package dev.mintfs.minix.directory;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The indexes of the directories used last, within a budget. Safe for any thread. */
final class IndexCache {
  private static final long BUDGET = 4 << 20;

  /** Roughly what an index and its place in the map take besides its arrays. */
  private static final int OVERHEAD = 256;

  /** So many stay whatever their size, or a move between two large directories would thrash. */
  private static final int ALWAYS_KEPT = 2;

  private record Held(NameIndex index, long bytes) {}

  private final Map<Integer, Held> held = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;

  synchronized @Nullable NameIndex get(int directory) {
    Held found = held.get(directory);
    return found == null ? null : found.index();
  }

  /** Adds an index, or weighs it again. */
  synchronized void put(int directory, NameIndex index) {
    remove(directory);
    Held added = new Held(index, index.bytes() + OVERHEAD);
    held.put(directory, added);
    bytes += added.bytes();
    for (Iterator<Held> eldest = held.values().iterator();
        bytes > BUDGET && held.size() > ALWAYS_KEPT; ) {
      bytes -= eldest.next().bytes();
      eldest.remove();
    }
  }

  synchronized void remove(int directory) {
    Held removed = held.remove(directory);
    if (removed != null) {
      bytes -= removed.bytes();
    }
  }
}

package dev.mintfs.nio.kernel;

import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers lookups from listings, for a driver whose {@link Volume#lookup} is the default. That
 * searches the whole directory, so a look at each of its names would take quadratic time.
 *
 * <p>A listing is fetched once a directory has been asked several times without a change, and is
 * dropped with the next. Together they take at most about a quarter of the heap, and a longer
 * directory than fits in half of that is still searched for its later names.
 */
final class KeptListings {
  /** Lookups in one directory that cost about as much as keeping its listing. */
  private static final int PATIENCE = 8;

  /** A short command ends before it pays to ask how the driver looks names up. */
  private static final int WARM_UP = 64;

  private static final int MAX_DIRECTORIES = 1024;
  private static final int BYTES_PER_NAME = 128;

  private final Volume volume;
  private final long budget = Runtime.getRuntime().maxMemory() / 4;
  private volatile boolean driverHasItsOwn;

  // Guarded by this, since readers run in parallel. The least recently used comes first.
  private final Map<Long, Directory> directories = new LinkedHashMap<>(16, 0.75f, true);
  private int lookups;
  private long bytes;

  private static final class Directory {
    final Map<String, Long> nodes = new HashMap<>();
    int lookups;
    long bytes;

    /** Whether the listing was neither too long nor damaged. */
    boolean whole;
  }

  KeptListings(Volume volume) {
    this.volume = volume;
  }

  long lookup(long directory, String name) throws IOException {
    Long node = driverHasItsOwn ? null : find(directory, name);
    return node != null ? node : volume.lookup(directory, name);
  }

  /** Comes before the names in a directory change, or its number is used again. */
  void forget(long directory) {
    if (!driverHasItsOwn) {
      synchronized (this) {
        Directory old = directories.remove(directory);
        bytes -= old == null ? 0 : old.bytes;
      }
    }
  }

  /** Returns null where the driver has to be asked. */
  private synchronized @Nullable Long find(long directory, String name) throws IOException {
    if (lookups < WARM_UP) {
      driverHasItsOwn = ++lookups == WARM_UP && overridesLookup();
      return null;
    }
    if (driverHasItsOwn) {
      return null;
    }
    Directory kept = directories.get(directory);
    if (kept == null) {
      kept = new Directory();
      directories.put(directory, kept);
    }
    if (kept.lookups < PATIENCE && ++kept.lookups == PATIENCE) {
      fetch(directory, kept);
    }
    for (Iterator<Directory> oldest = directories.values().iterator();
        directories.size() > (bytes > budget ? 1 : MAX_DIRECTORIES);
        oldest.remove()) {
      bytes -= oldest.next().bytes;
    }
    Long node = kept.nodes.get(name);
    return node == null && kept.whole ? Long.valueOf(Volume.NONE) : node;
  }

  private void fetch(long directory, Directory kept) throws IOException {
    try {
      volume.list(
          directory,
          0,
          (name, node, next) -> {
            kept.nodes.putIfAbsent(name, node);
            kept.bytes += BYTES_PER_NAME + name.length();
            return kept.bytes < budget / 2;
          });
      kept.whole = kept.bytes < budget / 2;
    } catch (IOException e) {
      // Damage is for a lookup to report, and only for a name that lies behind it.
      if (Failures.isOfDevice(e)) {
        throw e;
      }
    } finally {
      bytes += kept.bytes;
    }
  }

  private boolean overridesLookup() {
    try {
      return volume.getClass().getMethod("lookup", long.class, String.class).getDeclaringClass()
          != Volume.class;
    } catch (NoSuchMethodException | LinkageError e) {
      return true; // One of its methods names a class that is missing, so there is no telling.
    }
  }
}

package dev.mintfs.nio.kernel;

import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the names in paths have stood for, in the spelling that was asked for. A name keeps its node
 * until some name leaves its directory. Its attributes hold until anything on the volume changes.
 *
 * <p>Once it is full it takes no more, so that a pass over too many files pays nothing for entries
 * that would be gone before their next use. When it has turned away several times what it holds, it
 * starts afresh. So it does after the heap has run short, since any number of volumes may be open,
 * each with a budget of its own. Readers use it in parallel.
 */
final class KnownNames {
  private static final int BYTES_PER_NAME = 288;
  private static final int BYTES_PER_DIRECTORY = 192;
  private static final int BUDGETS_TURNED_AWAY = 4;

  private final long budget;
  private volatile SoftReference<Map<Long, Directory>> contents = new SoftReference<>(null);

  // Guarded by this.
  private long bytes;
  private long turnedAway;

  /** A node, with its attributes at a {@linkplain VolumeLock#mark mark}. */
  record Known(long node, Stat stat, long mark) {}

  private static final class Directory {
    final Map<String, Known> names = new ConcurrentHashMap<>();
    long bytes = BYTES_PER_DIRECTORY;
  }

  /** Makes one that takes about so many bytes at most. */
  KnownNames(long budget) {
    this.budget = budget;
  }

  @Nullable Known find(long directory, String name) {
    Map<Long, Directory> directories = contents.get();
    Directory kept = directories == null ? null : directories.get(directory);
    return kept == null ? null : kept.names.get(name);
  }

  synchronized void offer(long directory, String name, Known known) {
    Map<Long, Directory> directories = contents.get();
    if (directories == null) {
      directories = new ConcurrentHashMap<>();
      contents = new SoftReference<>(directories);
      bytes = 0;
      turnedAway = 0;
    }
    Directory kept = directories.get(directory);
    if (kept != null && kept.names.replace(name, known) != null) {
      return;
    }
    int cost = BYTES_PER_NAME + 2 * name.length();
    // Many paths lead through one directory, so some room is left for those.
    if (bytes > (known.stat.type() == NodeType.DIRECTORY ? budget : budget - budget / 4)) {
      turnedAway += cost;
      if (turnedAway > BUDGETS_TURNED_AWAY * budget) {
        contents.clear();
      }
      return;
    }
    if (kept == null) {
      kept = new Directory();
      directories.put(directory, kept);
      bytes += kept.bytes;
    }
    kept.names.put(name, known);
    kept.bytes += cost;
    bytes += cost;
  }

  /** Comes before a name leaves a directory, or changes its node. The caller has the write lock. */
  synchronized void forget(long directory) {
    Map<Long, Directory> directories = contents.get();
    Directory old = directories == null ? null : directories.remove(directory);
    bytes -= old == null ? 0 : old.bytes;
  }
}

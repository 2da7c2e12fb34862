package dev.mintfs.fat.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.FileMap;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The clusters of one file or directory, as far as they are sound.
 *
 * <p>The chain is walked once and kept as extents. One with too many keeps every second, fourth ...
 * of them, and finds the rest by a short walk. Any number of threads may read a chain.
 */
public final class ClusterChain implements FileMap, BoundedCache.Weighed {

  private static final int MAX_EXTENTS = 4096;

  // An extent is three ints: its position in the chain, its first cluster and its length.
  private static final int POSITION = 0;
  private static final int START = 1;
  private static final int LENGTH = 2;
  private static final int FIELDS = 3;

  private final VolumeIo io;

  /** Sorted by position. The first and the last extent of the chain are always among them. */
  private int[] extents = new int[FIELDS];

  private int used;
  private int stride = 1;
  private int skipped;
  private int count;
  private int last;
  private boolean ended;
  private @Nullable String damage;

  public ClusterChain(VolumeIo io) {
    this.io = io;
  }

  /** Walks the chain of a file that needs this many clusters, and ignores any beyond. */
  public static ClusterChain ofFile(VolumeIo io, int first, int needed) throws IOException {
    ClusterChain chain = new ClusterChain(io);
    if (needed > 0) {
      chain.walk(new TableCursor(io), first, needed);
    }
    if (chain.count < needed && chain.damage == null) {
      chain.damage(first, "ends after " + chain.count + " of the file's " + needed + " clusters");
    }
    return chain;
  }

  /** Walks a directory's chain to its end. */
  public static ClusterChain ofDirectory(VolumeIo io, int first, int limit) throws IOException {
    ClusterChain chain = new ClusterChain(io);
    chain.walk(new TableCursor(io), first, limit);
    if (!chain.ended && chain.damage == null) {
      chain.damage(first, "is too long for a directory");
    }
    return chain;
  }

  /** Returns the number of sound clusters. */
  public int count() {
    return count;
  }

  /** Returns the first cluster, or 0. */
  public int first() {
    return count == 0 ? 0 : extents[START];
  }

  /** Returns the last cluster, or 0. */
  public int last() {
    return last;
  }

  public boolean isSound() {
    return damage == null;
  }

  public void requireSound() throws MintException {
    if (damage != null) {
      throw MintException.damaged(damage);
    }
  }

  /** Returns up to {@code wanted} consecutive clusters from a position below {@link #count}. */
  public Run run(int position, int wanted) throws IOException {
    int at = extentBefore(position);
    int within = position - extents[at + POSITION];
    int length = extents[at + LENGTH];
    if (within < length) {
      return new Run(extents[at + START] + within, Math.min(wanted, length - within));
    }
    TableCursor table = new TableCursor(io);
    int start = advance(table, extents[at + START] + length - 1, within - length + 1);
    int found = 1;
    while (found < Math.min(wanted, count - position)
        && table.get(start + found - 1) == start + found) {
      found++;
    }
    return new Run(start, found);
  }

  @Override
  public Run locate(long position, long length) throws IOException {
    Layout layout = io.layout;
    int within = (int) position & (layout.clusterSize - 1);
    Run run = run((int) (position / layout.clusterSize), layout.clustersFor(within + length));
    long start = layout.clusterStart(run.start()) + within;
    long bytes = Math.min(length, run.length() * layout.clusterSize - within);
    io.requirePresent(start, bytes);
    return io.locate(start, bytes);
  }

  /** The extents are few enough for all chains to count alike. */
  @Override
  public long weight() {
    return 1;
  }

  /** Returns the clusters from a position to the end. */
  public List<Run> runsFrom(int position) throws IOException {
    List<Run> runs = new ArrayList<>();
    for (int at = position; at < count; ) {
      Run run = run(at, Integer.MAX_VALUE);
      runs.add(run);
      at += (int) run.length();
    }
    return runs;
  }

  /** Notes clusters that were added to the end. */
  public void append(int start, int length) {
    if (count > 0 && start == last + 1) {
      extents[used - FIELDS + LENGTH] += length;
    } else {
      if (used > FIELDS && ++skipped < stride) {
        used -= FIELDS;
      } else {
        skipped = 0;
      }
      addExtent(count, start, length);
    }
    count += length;
    last = start + length - 1;
  }

  /** Forgets all but the first clusters. */
  void shorten(int kept) throws IOException {
    if (kept == 0) {
      used = 0;
      last = 0;
    } else {
      last = (int) run(kept - 1, 1).start();
      int at = extentBefore(kept - 1);
      used = at + FIELDS;
      int length = kept - extents[at + POSITION];
      if (length <= extents[at + LENGTH]) {
        extents[at + LENGTH] = length;
      } else {
        addExtent(kept - 1, last, 1);
      }
    }
    count = kept;
  }

  private void walk(TableCursor table, int first, int limit) throws IOException {
    Layout layout = io.layout;
    int landmark = 0;
    for (int cluster = first; count < limit && !ended; ) {
      if (!layout.isCluster(cluster)) {
        String what = layout.isBad(cluster) ? "a bad cluster" : "the invalid cluster " + cluster;
        damage(first, "leads to " + what);
        return;
      }
      if (cluster == landmark) {
        break;
      }
      int next = table.get(cluster);
      if (next == FatWidth.FREE) {
        if (isLikelyNext(cluster, last)) {
          append(cluster, 1);
        }
        damage(first, "leads to the free cluster " + cluster);
        return;
      }
      if ((count & (count - 1)) == 0) {
        landmark = cluster;
      }
      append(cluster, 1);
      ended = layout.width.isEnd(next);
      cluster = next;
    }
    if (!ended) {
      cutAtLoop(table, first, limit);
    }
  }

  /**
   * Returns whether a cluster that is marked free still holds a chain's data. It does if the mark
   * is wrong, and does not if the link to it is.
   *
   * @param previous the cluster before it, or 0
   */
  public static boolean isLikelyNext(int cluster, int previous) {
    return previous == 0 || cluster == previous + 1;
  }

  /** If the walk has met a cluster twice, the last one is on the loop. */
  private void cutAtLoop(TableCursor table, int first, int limit) throws IOException {
    int period = 1;
    for (int cluster = table.get(last); cluster != last; cluster = table.get(cluster)) {
      if (++period > count || !io.layout.isCluster(cluster)) {
        return;
      }
    }
    int distinct = period;
    int ahead = advance(table, first, period);
    for (int behind = first; behind != ahead; behind = table.get(behind)) {
      ahead = table.get(ahead);
      distinct++;
    }
    if (distinct <= count && distinct < limit) {
      shorten(distinct);
      damage(first, "loops back to cluster " + ahead);
    }
  }

  private int advance(TableCursor table, int from, int steps) throws IOException {
    int cluster = from;
    for (int i = 0; i < steps; i++) {
      cluster = table.get(cluster);
      if (!io.layout.isCluster(cluster)) {
        throw MintException.damaged(
            "the chain through cluster " + from + " was cut through another file that shares it");
      }
    }
    return cluster;
  }

  private void damage(int first, String problem) {
    damage = "the chain from cluster " + first + " " + problem;
  }

  private int extentBefore(int position) {
    int low = 0;
    for (int high = used / FIELDS - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (extents[middle * FIELDS + POSITION] <= position) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low * FIELDS;
  }

  private void addExtent(int position, int start, int length) {
    if (used == MAX_EXTENTS * FIELDS) {
      used /= 2;
      stride *= 2;
      for (int at = 0; at < used; at += FIELDS) {
        System.arraycopy(extents, 2 * at, extents, at, FIELDS);
      }
    } else if (used == extents.length) {
      extents = Arrays.copyOf(extents, 2 * used);
    }
    extents[used + POSITION] = position;
    extents[used + START] = start;
    extents[used + LENGTH] = length;
    used += FIELDS;
  }
}

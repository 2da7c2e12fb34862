package dev.mintfs.parts;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The clusters of a file that a table links each to the next. Their numbers are above 0. The
 * subclass walks the table and {@linkplain #append appends} what it finds.
 *
 * <p>The chain is walked once and kept as extents. One with too many keeps every second, fourth ...
 * of them, and finds the rest by a short walk. Any number of threads may read a chain.
 */
public abstract class Chain implements FileMap, BoundedCache.Weighed {
  private static final int MAX_EXTENTS = 4096;

  // An extent is three ints: its position in the chain, its first cluster and its length.
  private static final int POSITION = 0;
  private static final int START = 1;
  private static final int LENGTH = 2;
  private static final int FIELDS = 3;

  /** Sorted by position. The first and the last extent of the chain are always among them. */
  private int[] extents = new int[FIELDS];

  private int used;
  private int stride = 1;
  private int skipped;
  private int count;
  private int last;

  /** Makes an empty one. */
  protected Chain() {}

  /** Returns a reader of the table. */
  protected abstract Links links();

  /** Returns whether a number from the table is that of a cluster. */
  protected abstract boolean isCluster(int number);

  /** Returns the number of clusters. */
  public final int count() {
    return count;
  }

  /** Returns the first cluster, or 0. */
  public final int first() {
    return count == 0 ? 0 : extents[START];
  }

  /** Returns the last cluster, or 0. */
  public final int last() {
    return last;
  }

  /** Returns up to {@code wanted} consecutive clusters from a position below {@link #count}. */
  public final Run run(int position, int wanted) throws IOException {
    int at = extentBefore(position);
    int within = position - extents[at + POSITION];
    int length = extents[at + LENGTH];
    if (within < length) {
      return new Run(extents[at + START] + within, Math.min(wanted, length - within));
    }
    Links table = links();
    int start = advance(table, extents[at + START] + length - 1, within - length + 1);
    int found = 1;
    while (found < Math.min(wanted, count - position)
        && table.next(start + found - 1) == start + found) {
      found++;
    }
    return new Run(start, found);
  }

  /** The extents are few enough for all chains to count alike. */
  @Override
  public final long weight() {
    return 1;
  }

  /** Returns the clusters from a position to the end. */
  public final List<Run> runsFrom(int position) throws IOException {
    List<Run> runs = new ArrayList<>();
    for (int at = position; at < count; ) {
      Run run = run(at, Integer.MAX_VALUE);
      runs.add(run);
      at += (int) run.length();
    }
    return runs;
  }

  /** Notes clusters that were added to the end. */
  public final void append(int start, int length) {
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
  public final void shorten(int kept) throws IOException {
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

  /**
   * Comes after a walk that has not met the end. If it has met a cluster twice before it had {@code
   * limit} of them, this cuts the chain there and returns that cluster, and otherwise 0.
   */
  protected final int cutAtLoop(int limit) throws IOException {
    Links table = links();
    int first = first();
    int period = 1;
    for (int cluster = table.next(last); cluster != last; cluster = table.next(cluster)) {
      if (++period > count || !isCluster(cluster)) {
        return 0;
      }
    }
    int distinct = period;
    int ahead = advance(table, first, period);
    for (int behind = first; behind != ahead; behind = table.next(behind)) {
      ahead = table.next(ahead);
      distinct++;
    }
    if (distinct <= count && distinct < limit) {
      shorten(distinct);
      return ahead;
    }
    return 0;
  }

  private int advance(Links table, int from, int steps) throws IOException {
    int cluster = from;
    for (int i = 0; i < steps; i++) {
      cluster = table.next(cluster);
      if (!isCluster(cluster)) {
        throw MintException.damaged(
            "the chain through cluster " + from + " was cut through another file that shares it");
      }
    }
    return cluster;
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

  /** Reads the table for one thread, while it does not change. */
  @FunctionalInterface
  public interface Links {
    /** Returns what the table has for a cluster. */
    int next(int cluster) throws IOException;
  }
}

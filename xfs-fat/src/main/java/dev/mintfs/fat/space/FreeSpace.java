package dev.mintfs.fat.space;

import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.ClusterChain.Run;
import java.io.IOException;
import java.util.Arrays;

/**
 * Knows where the free clusters are. The table is counted in groups, each when it is first needed,
 * and searched onwards from the last allocation, past the groups that are full.
 */
final class FreeSpace {
  private static final int GROUP = 16384;
  private static final int UNCOUNTED = -1;

  /** A run of this length is worth taking, however much more is wanted. */
  private static final int LONG_RUN = 256;

  /** How many short runs are passed over in the hope of a long one. */
  private static final int MAX_PASSED = 16;

  private final VolumeIo io;

  /** The number after that of the last usable cluster. */
  private final int end;

  private final int[] freeInGroup;
  private long counted;
  private int groupsLeft;
  private int nextGroup;
  private int rotor;

  /** Starts searching at {@code hint}, if that is a cluster. */
  FreeSpace(VolumeIo io, int hint) {
    this.io = io;
    end = io.endOfPresentClusters();
    rotor = hint >= Layout.FIRST_CLUSTER && hint < end ? hint : Layout.FIRST_CLUSTER;
    freeInGroup = new int[(end - 1) / GROUP + 1];
    forget();
  }

  /** Drops what is known. */
  synchronized void forget() {
    Arrays.fill(freeInGroup, UNCOUNTED);
    counted = 0;
    groupsLeft = freeInGroup.length;
    nextGroup = rotor / GROUP;
  }

  /** Returns the number of free clusters, but stops counting once there are {@code enough}. */
  synchronized long count(long enough) throws IOException {
    for (; counted < enough && groupsLeft > 0; groupsLeft--) {
      freeIn(nextGroup);
      nextGroup = (nextGroup + 1) % freeInGroup.length;
    }
    return counted;
  }

  /** Returns where the next search starts. */
  int rotor() {
    return rotor;
  }

  /**
   * Finds up to {@code wanted} consecutive free clusters, of which there must be at least one.
   *
   * @param previous the cluster that they should follow, or 0
   */
  Run find(TableCursor table, int previous, int wanted) throws IOException {
    if (previous != 0 && previous + 1 < end && table.get(previous + 1) == FatWidth.FREE) {
      return runAt(table, previous + 1, wanted);
    }
    Run first = runAt(table, nextFree(table, rotor), wanted);
    Run run = first;
    for (int passed = 0; run.length() < Math.min(wanted, LONG_RUN); passed++) {
      int start = nextFree(table, run.start() + run.length());
      if (passed == MAX_PASSED || start == first.start()) {
        return first;
      }
      run = runAt(table, start, wanted);
    }
    return run;
  }

  /** Notes that a run is no longer free. */
  void taken(Run run) {
    int runEnd = run.start() + run.length();
    for (int cluster = run.start(); cluster < runEnd; ) {
      int next = Math.min(runEnd, (cluster / GROUP + 1) * GROUP);
      adjust(cluster, cluster - next);
      cluster = next;
    }
    rotor = runEnd < end ? runEnd : Layout.FIRST_CLUSTER;
  }

  /** Notes that a cluster has become free. */
  void freed(int cluster) {
    if (cluster < end) {
      adjust(cluster, 1);
    }
  }

  private void adjust(int cluster, int change) {
    if (freeInGroup[cluster / GROUP] != UNCOUNTED) {
      freeInGroup[cluster / GROUP] += change;
      counted += change;
    }
  }

  private Run runAt(TableCursor table, int start, int wanted) throws IOException {
    return new Run(start, table.skipFree(start, Math.min(end, start + wanted)) - start);
  }

  private int nextFree(TableCursor table, int from) throws IOException {
    int cluster = from;
    for (int visited = 0; visited <= freeInGroup.length; visited++) {
      cluster = cluster < end ? cluster : Layout.FIRST_CLUSTER;
      int group = cluster / GROUP;
      int groupEnd = Math.min(end, (group + 1) * GROUP);
      for (boolean any = freeIn(group) > 0; any && cluster < groupEnd; cluster++) {
        if (table.get(cluster) == FatWidth.FREE) {
          return cluster;
        }
      }
      cluster = groupEnd;
    }
    throw Allocator.noSpace(io.layout.clusterSize, 0);
  }

  private int freeIn(int group) throws IOException {
    if (freeInGroup[group] == UNCOUNTED) {
      int from = Math.max(Layout.FIRST_CLUSTER, group * GROUP);
      TableCursor table = TableCursor.forScanning(io);
      freeInGroup[group] = table.countFree(from, Math.min(end, (group + 1) * GROUP));
      counted += freeInGroup[group];
    }
    return freeInGroup[group];
  }
}

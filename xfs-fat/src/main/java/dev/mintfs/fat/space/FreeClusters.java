package dev.mintfs.fat.space;

import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.Deque;
import java.util.List;

/** The free clusters. They are searched onwards from the last allocation, past full groups. */
public final class FreeClusters extends FreeSpace {
  private static final int GROUP = 16384;

  /** A run of this length is worth taking, however much more is wanted. */
  private static final int LONG_RUN = 256;

  /** How many short runs are passed over in the hope of a long one. */
  private static final int MAX_PASSED = 16;

  private final VolumeIo io;
  private final int end;
  private boolean leaked;

  /** Starts searching at {@code hint}, if that is a cluster. */
  FreeClusters(VolumeIo io, int hint) {
    super(io, Layout.FIRST_CLUSTER, io.endOfPresentClusters(), GROUP, hint);
    this.io = io;
    end = io.endOfPresentClusters();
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
    Run first = runAt(table, nextFree(table, (int) rotor()), wanted);
    Run run = first;
    for (int passed = 0; run.length() < Math.min(wanted, LONG_RUN); passed++) {
      int start = nextFree(table, (int) run.end());
      if (passed == MAX_PASSED || start == first.start()) {
        return first;
      }
      run = runAt(table, start, wanted);
    }
    return run;
  }

  /** Notes that a run has been entered in the table. */
  void entered(Run run) {
    taken(run);
  }

  /** Frees clusters at once, because nothing on the disk refers to them. */
  public void freeUnreferenced(List<Run> runs) throws IOException {
    TableCursor table = new TableCursor(io);
    for (Run run : runs) {
      for (int cluster = (int) run.start(); cluster < run.end(); cluster++) {
        // On a damaged volume two files may have given up one cluster.
        if (table.get(cluster) != FatWidth.FREE) {
          table.set(cluster, FatWidth.FREE, WriteOrder.CHAIN);
          adjust(cluster, 1);
        }
      }
    }
    table.flush();
  }

  /** Returns whether every cluster that was released has been freed. */
  public boolean isSettled() {
    return !leaked && !hasReleased();
  }

  @Override
  protected void free(Deque<Run> released) throws IOException {
    // Taken off the queue first: if freeing fails halfway, a second try could hit their next owner.
    List<Run> runs = List.copyOf(released);
    released.clear();
    try {
      freeUnreferenced(runs);
    } catch (IOException e) {
      forget();
      leaked = true;
      throw e;
    }
  }

  @Override
  protected int countFree(long from, long to) throws IOException {
    return TableCursor.forScanning(io).countFree((int) from, (int) to);
  }

  private Run runAt(TableCursor table, int start, int wanted) throws IOException {
    return new Run(start, table.skipFree(start, Math.min(end, start + wanted)) - start);
  }

  private int nextFree(TableCursor table, int from) throws IOException {
    int cluster = from;
    for (int visited = 0; visited <= (end - 1) / GROUP + 1; visited++) {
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
    throw FreeSpace.noSpace(io.layout.clusterSize, 0);
  }
}

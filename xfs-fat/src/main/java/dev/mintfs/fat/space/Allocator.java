package dev.mintfs.fat.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.ClusterChain.Run;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;

/**
 * Lengthens and shortens chains.
 *
 * <p>Clusters that a chain gives up stay marked as in use until {@link #settle} has taken every
 * reference to them off the disk. A cut before then leaks them, and no file can ever see another's
 * bytes in them.
 */
public final class Allocator {
  private static final int MAX_WAITING_RUNS = 8192;

  private final VolumeIo io;
  private final FatWidth width;
  private final WriteOrder order;
  private final FreeSpace free;
  private final TableCursor table;
  private final ArrayDeque<Run> waiting = new ArrayDeque<>();
  private long waitingClusters;
  private boolean leaked;

  /** Starts allocating at {@code hint}, if that is a cluster. */
  public Allocator(VolumeIo io, WriteOrder order, int hint) {
    this.io = io;
    this.order = order;
    width = io.layout.width;
    free = new FreeSpace(io, hint);
    table = new TableCursor(io);
  }

  public static MintException noSpace(long neededBytes, long freeBytes) {
    return new MintException(
        ErrorCode.ENOSPC,
        "no space left on the volume: " + neededBytes + " bytes needed, " + freeBytes + " free");
  }

  /** Counts the clusters that are free or waiting to be, but stops once there are enough. */
  public long available(long enough) throws IOException {
    return free.count(enough - waitingClusters) + waitingClusters;
  }

  /** Returns where the search for the next free cluster starts. */
  int nextFreeHint() {
    return free.rotor();
  }

  /** Makes sure that this many clusters can be taken, before an operation changes anything. */
  public void require(int clusters) throws IOException {
    if (free.count(clusters) < clusters) {
      settle();
      long count = free.count(clusters);
      if (count < clusters) {
        long size = io.layout.clusterSize;
        throw noSpace(clusters * size, count * size);
      }
    }
  }

  /** Adds clusters to a file, with whatever they hold. */
  public void extendFile(ClusterChain chain, int clusters) throws IOException {
    for (int left = clusters; left > 0; ) {
      Run run = free.find(table.reset(), chain.last(), left);
      attach(chain, run);
      left -= run.length();
    }
  }

  /** Adds an empty cluster to a directory. */
  public void extendDirectory(ClusterChain chain) throws IOException {
    int tail = chain.last();
    Run run = free.find(table.reset(), tail, 1);
    if (width == FatWidth.FAT12 && !suitsDirectory(tail, run.start())) {
      run = new Run(findForDirectory(tail, run.start()), 1);
    }
    io.zeroCluster(run.start());
    if (tail != 0 && isSplit(tail)) {
      table.put(run.start(), width.end, WriteOrder.CHAIN);
      table.put(tail, halfLink(tail, run.start()), WriteOrder.LINK);
      order.barrier();
    }
    attach(chain, run);
  }

  /** Gives up all but the first clusters of a file, after the entry has stopped counting them. */
  void shortenFile(ClusterChain chain, int kept) throws IOException {
    if (kept >= chain.count()) {
      return;
    }
    List<Run> runs = chain.runsFrom(kept);
    chain.shorten(kept);
    if (kept > 0) {
      table.reset().put(chain.last(), width.end, WriteOrder.CUT);
    }
    long blocksPerCluster = io.layout.clusterSize / io.data.blockSize();
    for (Run run : runs) {
      int first = run.start() - Layout.FIRST_CLUSTER;
      int present = Math.min(run.length(), io.endOfPresentClusters() - run.start());
      io.data.discard(first * blocksPerCluster, present * blocksPerCluster);
    }
    giveUp(runs);
  }

  /** Gives up a directory's clusters. They are still written, so a check finds them empty. */
  public void releaseDirectory(ClusterChain chain) throws IOException {
    giveUp(chain.runsFrom(0));
  }

  /** Frees the clusters that are waiting, which takes a sync. */
  public void settle() throws IOException {
    if (waiting.isEmpty()) {
      return;
    }
    order.barrier();
    // Taken off the list first: if freeing fails halfway, a second try could hit their next owner.
    List<Run> runs = List.copyOf(waiting);
    waiting.clear();
    waitingClusters = 0;
    try {
      freeUnreferenced(runs);
    } catch (IOException e) {
      free.forget();
      leaked = true;
      throw e;
    }
  }

  /** Returns whether every cluster that was given up has been freed. */
  public boolean isSettled() {
    return !leaked && waiting.isEmpty();
  }

  /** Drops what a failed operation may have left untrue. */
  public void forget() {
    free.forget();
  }

  /** Frees clusters at once, because nothing on the disk refers to them. */
  public void freeUnreferenced(List<Run> runs) throws IOException {
    table.reset();
    for (Run run : runs) {
      for (int cluster = run.start(); cluster < run.start() + run.length(); cluster++) {
        // On a damaged volume two files may have given up one cluster.
        if (table.get(cluster) != FatWidth.FREE) {
          table.set(cluster, FatWidth.FREE, WriteOrder.CHAIN);
          free.freed(cluster);
        }
      }
    }
    table.flush();
  }

  private void giveUp(List<Run> runs) throws IOException {
    for (Run run : runs) {
      waiting.add(run);
      waitingClusters += run.length();
    }
    if (waiting.size() > MAX_WAITING_RUNS) {
      settle();
    }
  }

  private void attach(ClusterChain chain, Run run) throws IOException {
    int last = run.start() + run.length() - 1;
    for (int cluster = run.start(); cluster < last; cluster++) {
      table.set(cluster, cluster + 1, WriteOrder.CHAIN);
    }
    table.set(last, width.end, WriteOrder.CHAIN);
    int tail = chain.last();
    if (tail != 0) {
      // What shares a sector reaches the disk together, and saves the cache a version.
      boolean together = inOneAtom(Math.min(tail, run.start()), Math.max(tail, last));
      table.set(tail, run.start(), together ? WriteOrder.CHAIN : WriteOrder.LINK);
    }
    table.flush();
    free.taken(run);
    chain.append(run.start(), run.length());
  }

  /**
   * A FAT12 entry that is split between two sectors can be torn. A file's size says where it ends,
   * but a directory would follow the torn link. So a directory gets no cluster with such an entry,
   * and if it has one already, a successor whose link still reads as the end when half written.
   */
  private boolean suitsDirectory(int tail, int cluster) {
    return !isSplit(cluster)
        && (tail == 0 || !isSplit(tail) || width.isEnd(halfLink(tail, cluster)));
  }

  private int findForDirectory(int tail, int fallback) throws IOException {
    for (int cluster = Layout.FIRST_CLUSTER; cluster < io.endOfPresentClusters(); cluster++) {
      if (suitsDirectory(tail, cluster) && table.get(cluster) == FatWidth.FREE) {
        return cluster;
      }
    }
    return fallback;
  }

  /** Returns a split entry's value when only the first sector has the link. */
  private int halfLink(int tail, int next) {
    int inFirstSector = (tail & 1) == 0 ? 0xFF : 0x0F;
    return (width.end & ~inFirstSector) | (next & inFirstSector);
  }

  private boolean isSplit(int cluster) {
    return !inOneAtom(cluster, cluster);
  }

  private boolean inOneAtom(int low, int high) {
    return width.firstByte(low) / io.atomSize == width.lastByte(high) / io.atomSize;
  }
}

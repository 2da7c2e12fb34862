package dev.mintfs.fat.space;

import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.List;

/** Lengthens and shortens chains. */
public final class Allocator {
  public final FreeClusters free;

  private final VolumeIo io;
  private final FatWidth width;
  private final TableCursor table;

  /** Starts allocating at {@code hint}, if that is a cluster. */
  public Allocator(VolumeIo io, int hint) {
    this.io = io;
    width = io.layout.width;
    free = new FreeClusters(io, hint);
    table = new TableCursor(io);
  }

  /** Makes sure that this many clusters can be taken, before an operation changes anything. */
  public void require(int clusters) throws IOException {
    if (!free.provide(clusters)) {
      free.settle();
      long size = io.layout.clusterSize;
      throw FreeSpace.noSpace(clusters * size, free.available(clusters) * size);
    }
  }

  /** Adds clusters to a file, with whatever they hold. */
  public void extendFile(ClusterChain chain, int clusters) throws IOException {
    for (int left = clusters; left > 0; ) {
      Run run = free.find(table.reset(), chain.last(), left);
      attach(chain, run);
      left -= (int) run.length();
    }
  }

  /** Adds an empty cluster to a directory. */
  public void extendDirectory(ClusterChain chain) throws IOException {
    int tail = chain.last();
    int cluster = (int) free.find(table.reset(), tail, 1).start();
    if (width == FatWidth.FAT12 && !suitsDirectory(tail, cluster)) {
      cluster = findForDirectory(tail, cluster);
    }
    io.zeroCluster(cluster);
    if (tail != 0 && isSplit(tail)) {
      table.put(cluster, width.end, WriteOrder.CHAIN);
      table.put(tail, halfLink(tail, cluster), WriteOrder.LINK);
      io.barrier();
    }
    attach(chain, new Run(cluster, 1));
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
    for (Run run : runs) {
      long present = Math.min(run.length(), io.endOfPresentClusters() - run.start());
      io.discard(run.start(), present);
    }
    release(runs);
  }

  /** Gives up clusters, after the changes that take away the references to them. */
  public void release(List<Run> runs) throws IOException {
    for (Run run : runs) {
      free.release(run);
    }
  }

  private void attach(ClusterChain chain, Run run) throws IOException {
    int first = (int) run.start();
    int last = (int) run.end() - 1;
    for (int cluster = first; cluster < last; cluster++) {
      table.set(cluster, cluster + 1, WriteOrder.CHAIN);
    }
    table.set(last, width.end, WriteOrder.CHAIN);
    int tail = chain.last();
    if (tail != 0) {
      // What shares a sector reaches the disk together, and saves the cache a version.
      boolean together = inOneAtom(Math.min(tail, first), Math.max(tail, last));
      table.set(tail, first, together ? WriteOrder.CHAIN : WriteOrder.LINK);
    }
    table.flush();
    free.entered(run);
    chain.append(first, (int) run.length());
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

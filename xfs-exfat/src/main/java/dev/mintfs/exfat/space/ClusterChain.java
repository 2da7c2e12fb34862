package dev.mintfs.exfat.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.parts.Chain;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The clusters of a file or directory, as far as they are sound: in one piece, or by the FAT. */
public final class ClusterChain extends Chain {
  private final VolumeIo io;

  /** Whether the FAT says nothing about these clusters. */
  private boolean contiguous = true;

  private @Nullable String damage;
  private boolean shared;

  public ClusterChain(VolumeIo io) {
    this.io = io;
  }

  /**
   * Finds the clusters that an entry of a set needs, and ignores any beyond.
   *
   * @param taken those of other files, at the first of which it stops
   */
  public static ClusterChain of(VolumeIo io, EntrySet set, int slot, @Nullable NumberSet taken)
      throws IOException {
    int needed = io.clustersFor(set.size(slot));
    int first = set.cluster(slot);
    ClusterChain chain =
        set.isContiguous(slot)
            ? inOnePiece(io, first, needed, taken)
            : walk(io, first, needed, taken);
    if (chain.count() < needed && chain.isSound()) {
      chain.damage(
          first,
          "ends after "
              + chain.count()
              + " clusters, too few for "
              + Long.toUnsignedString(set.size(slot))
              + " bytes");
    }
    return chain;
  }

  /** Takes consecutive clusters, as far as there are any. */
  public static ClusterChain inOnePiece(
      VolumeIo io, int first, int needed, @Nullable NumberSet taken) {
    ClusterChain chain = new ClusterChain(io);
    if (needed > 0 && io.isCluster(first)) {
      long end = Math.min((long) first + needed, io.clusters + 2L);
      long stop = taken == null ? end : taken.next(first - 2, end - 2, true) + 2;
      if (stop > first) {
        chain.append(first, (int) (stop - first));
      }
      if (stop < end) {
        chain.meet(first, stop);
      }
    }
    return chain;
  }

  /** Follows the FAT to the chain's end, or for so many clusters. */
  public static ClusterChain walk(VolumeIo io, int first, int limit, @Nullable NumberSet taken)
      throws IOException {
    ClusterChain chain = new ClusterChain(io);
    if (limit == 0) {
      return chain;
    }
    chain.contiguous = false;
    Links links = io.links();
    int cluster = first;
    for (int landmark = 0;
        chain.count() < limit && cluster != VolumeIo.END;
        cluster = links.next(cluster)) {
      if (!io.isCluster(cluster)) {
        chain.damage(first, "leads to the invalid cluster " + Integer.toUnsignedString(cluster));
        return chain;
      } else if (taken != null && taken.contains(cluster - 2)) {
        chain.meet(first, cluster);
        return chain;
      } else if (cluster == landmark) {
        break;
      }
      landmark = Integer.bitCount(chain.count()) <= 1 ? cluster : landmark;
      chain.append(cluster, 1);
    }
    int again = cluster == VolumeIo.END ? 0 : chain.cutAtLoop(limit);
    if (again != 0) {
      chain.damage(first, "loops back to cluster " + again);
    }
    return chain;
  }

  public boolean isContiguous() {
    return contiguous || count() == 0;
  }

  public boolean isSound() {
    return damage == null;
  }

  /** Returns whether the chain stops at a cluster that was taken. */
  public boolean isShared() {
    return shared;
  }

  /** Returns whether the drive has all of these clusters. */
  public boolean isPresent() throws IOException {
    for (Run run : runsFrom(0)) {
      if (run.end() - 2 > io.presentClusters) {
        return false;
      }
    }
    return true;
  }

  public String damage() {
    return damage == null ? "" : damage;
  }

  public void requireSound() throws MintException {
    if (damage != null) {
      throw MintException.damaged(damage);
    }
  }

  public long bytes() {
    return (long) count() * io.clusterSize;
  }

  /** Enters the chain in the FAT, if it is not there yet. */
  public void link() throws IOException {
    if (contiguous) {
      List<Run> runs = runsFrom(0);
      for (int i = 0; i < runs.size(); i++) {
        int next = i + 1 < runs.size() ? (int) runs.get(i + 1).start() : VolumeIo.END;
        io.link(runs.get(i).start(), runs.get(i).length(), next, WriteOrder.SPACE);
      }
    }
    contiguous = false;
  }

  /** Adds clusters. Once they do not follow each other, all of them are entered in the FAT. */
  public void attach(Run run) throws IOException {
    if (count() == 0) {
      contiguous = true;
    } else if (!contiguous || run.start() != last() + 1) {
      link();
      io.link(run.start(), run.length(), VolumeIo.END, WriteOrder.SPACE);
      // What shares a sector reaches the disk together, and saves the cache a version.
      boolean together = last() / 128 == run.start() / 128 && last() / 128 == (run.end() - 1) / 128;
      io.link(last(), 1, (int) run.start(), together ? WriteOrder.SPACE : WriteOrder.LINK);
    }
    append((int) run.start(), (int) run.length());
  }

  /** Ends the chain in the FAT where it ends here, which makes it sound. */
  public void end() throws IOException {
    if (!isContiguous()) {
      io.link(last(), 1, VolumeIo.END, WriteOrder.LEFTOVER);
    }
    damage = null;
  }

  /** Makes all of these clusters the stream of a set, and returns the set. */
  public EntrySet fill(EntrySet set) {
    return set.setStream(first(), isContiguous(), bytes(), bytes());
  }

  @Override
  public Run locate(long position, long length) throws IOException {
    if (position >= bytes()) {
      requireSound();
      throw MintException.damaged(
          "the entry of the file at cluster " + first() + " lies inside another file");
    }
    int within = (int) position & (io.clusterSize - 1);
    Run run = run((int) (position / io.clusterSize), io.clustersFor(within + length));
    long start = io.inHeap(run.start()) + within;
    long bytes = Math.min(length, run.length() * io.clusterSize - within);
    if (io.heapStart + start + bytes > io.driveSize) {
      throw MintException.damaged(
          "cluster " + (run.end() - 1) + " lies beyond the end of the image or partition");
    }
    return new Run(start, bytes);
  }

  @Override
  protected Links links() {
    return io.links();
  }

  @Override
  protected boolean isCluster(int number) {
    return io.isCluster(number);
  }

  private void meet(int first, long cluster) {
    shared = true;
    damage(first, "meets another at cluster " + cluster);
  }

  private void damage(int first, String problem) {
    damage = "the chain from cluster " + Integer.toUnsignedString(first) + " " + problem;
  }
}

package dev.mintfs.fat.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.parts.Chain;
import dev.mintfs.parts.Run;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The clusters of one file or directory, as far as they are sound. */
public final class ClusterChain extends Chain {

  private final VolumeIo io;

  private boolean ended;
  private @Nullable String damage;

  public ClusterChain(VolumeIo io) {
    this.io = io;
  }

  /** Walks the chain of a file that needs this many clusters, and ignores any beyond. */
  public static ClusterChain ofFile(VolumeIo io, int first, int needed) throws IOException {
    ClusterChain chain = new ClusterChain(io);
    if (needed > 0) {
      chain.walk(TableCursor.forChain(io, needed), first, needed);
    }
    if (chain.count() < needed && chain.damage == null) {
      chain.damage(first, "ends after " + chain.count() + " of the file's " + needed + " clusters");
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

  public boolean isSound() {
    return damage == null;
  }

  public void requireSound() throws MintException {
    if (damage != null) {
      throw MintException.damaged(damage);
    }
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

  @Override
  protected Links links() {
    return new TableCursor(io)::get;
  }

  @Override
  protected boolean isCluster(int number) {
    return io.layout.isCluster(number);
  }

  private void walk(TableCursor table, int first, int limit) throws IOException {
    Layout layout = io.layout;
    int landmark = 0;
    for (int cluster = first; count() < limit && !ended; ) {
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
        if (isLikelyNext(cluster, last())) {
          append(cluster, 1);
        }
        damage(first, "leads to the free cluster " + cluster);
        return;
      }
      if ((count() & (count() - 1)) == 0) {
        landmark = cluster;
      }
      append(cluster, 1);
      ended = layout.width.isEnd(next);
      cluster = next;
    }
    int again = ended ? 0 : cutAtLoop(limit);
    if (again != 0) {
      damage(first, "loops back to cluster " + again);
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

  private void damage(int first, String problem) {
    damage = "the chain from cluster " + first + " " + problem;
  }
}

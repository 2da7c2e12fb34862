package dev.mintfs.fat.check;

import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.ClusterChain;
import dev.mintfs.fat.space.TableCursor;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The clusters that a check has found an owner for. The first chain to reach a cluster has it. */
final class Claims {
  /** Why a walk stopped. */
  enum Stop {
    /** The chain ends properly. */
    END,
    /** It goes on beyond the limit. */
    LIMIT,
    BROKEN,
    LOOP,
    /** It runs into another chain. */
    SHARED
  }

  /**
   * What a chain got.
   *
   * @param last the last of its {@code count} clusters, or 0
   * @param next the value at which the walk stopped
   */
  record Claim(int count, int last, int next, Stop stop, String problem) {
    FaultKind kind() {
      return switch (stop) {
        case END -> FaultKind.WRONG_SIZE;
        case LIMIT -> FaultKind.CHAIN_TOO_LONG;
        case BROKEN -> FaultKind.BROKEN_CHAIN;
        case LOOP -> FaultKind.LOOPING_CHAIN;
        case SHARED -> FaultKind.SHARED_CLUSTERS;
      };
    }
  }

  /** The bytes of a cluster by which it is judged to be part of a directory. */
  private static final int SAMPLE = 2048;

  /** How far behind junk a directory may go on. */
  private static final int LOOKAHEAD = 128 << 10;

  private static final int NEARBY = 8192;

  private final VolumeIo io;
  private final Layout layout;
  private final BitSet taken = new BitSet();
  private long claimed;

  /** The cluster behind the last that may be lost. */
  private int end;

  /** Kept from one chain to the next while nothing is being changed. */
  private final @Nullable TableCursor steady;

  Claims(VolumeIo io, boolean repairing) {
    steady = repairing ? null : TableCursor.forWalking(io);
    this.io = io;
    layout = io.layout;
    end = layout.endCluster();
  }

  /** Returns how many clusters have been claimed. */
  long claimed() {
    return claimed;
  }

  boolean isTaken(int cluster) {
    return taken.get(cluster);
  }

  void take(int cluster) {
    taken.set(cluster);
  }

  /**
   * Takes the free and the bad clusters too. From then on, what is not taken is lost.
   *
   * @param nearby whether to look no further than a little behind the last claim
   */
  void takeUnused(boolean nearby) throws IOException {
    end = nearby ? (int) Math.min(end, (long) taken.length() + NEARBY) : end;
    TableCursor table = TableCursor.forScanning(io);
    for (int cluster = nextLost(0); cluster >= 0; ) {
      int used = table.skipFree(cluster, end);
      taken.set(cluster, used);
      if (used < end && layout.isBad(table.get(used))) {
        taken.set(used);
      }
      cluster = nextLost(used + 1);
    }
  }

  /** Returns the first cluster from this one that is not taken, or -1. */
  int nextLost(int from) {
    int cluster = taken.nextClearBit(Math.max(from, Layout.FIRST_CLUSTER));
    return cluster < end ? cluster : -1;
  }

  boolean isLost(int value) {
    return layout.isCluster(value) && !taken.get(value);
  }

  /** Takes up to {@code limit} clusters of a chain. */
  Claim claim(int first, int limit, boolean directory) throws IOException {
    TableCursor table = steady != null ? steady : new TableCursor(io);
    int count = 0;
    int last = 0;
    for (int cluster = first; ; ) {
      if (!layout.isCluster(cluster)) {
        return new Claim(
            count, last, cluster, Stop.BROKEN, "leads to no cluster, but to " + cluster);
      }
      int next = table.get(cluster);
      boolean unmarked = next == FatWidth.FREE || layout.isBad(next);
      String marked = next == FatWidth.FREE ? "free" : "bad";
      if (taken.get(cluster) && !unmarked) {
        return contains(table, first, count, cluster)
            ? new Claim(count, last, cluster, Stop.LOOP, "loops back to cluster " + cluster)
            : new Claim(
                count, last, cluster, Stop.SHARED, "shares cluster " + cluster + " with another");
      }
      // A torn FAT12 entry at the end of a file can read as the mark for a bad cluster.
      boolean torn = next != FatWidth.FREE && count + 1 == limit;
      if (unmarked && (taken.get(cluster) || !(torn || ClusterChain.isLikelyNext(cluster, last)))) {
        String problem = "leads to the " + marked + " cluster " + cluster;
        return new Claim(count, last, cluster, Stop.BROKEN, problem);
      }
      if (directory && !mayBeDirectory(cluster)) {
        String problem = "leads to cluster " + cluster + ", which holds no entries";
        return new Claim(count, last, cluster, Stop.BROKEN, problem);
      }
      taken.set(cluster);
      claimed++;
      count++;
      last = cluster;
      if (unmarked) {
        return new Claim(
            count, last, next, Stop.BROKEN, "has cluster " + last + ", which is marked " + marked);
      }
      if (layout.width.isEnd(next)) {
        return new Claim(count, last, next, Stop.END, "");
      }
      if (count == limit) {
        return new Claim(count, last, next, Stop.LIMIT, "goes on after its last cluster, " + last);
      }
      cluster = next;
    }
  }

  /** Mending a file's bytes as if they were entries would destroy them. */
  boolean mayBeDirectory(int cluster) throws IOException {
    return layout.isCluster(cluster) && (holdsEntries(cluster) || leadsToEntries(cluster));
  }

  private boolean holdsEntries(int cluster) throws IOException {
    int length = Math.min(SAMPLE, layout.clusterSize);
    if (cluster == layout.rootCluster || !io.reaches(layout.clusterStart(cluster) + length)) {
      return true;
    }
    byte[] sample = io.read(layout.clusterStart(cluster), length);
    return new DirEntry(sample, 0).dotCount() == 1
        || !DirectoryScanner.isJunk(sample, layout, sample[0] != DirEntry.END);
  }

  /**
   * No file's chain leads into a directory, so junk before sound entries is a spoilt part of it.
   */
  private boolean leadsToEntries(int first) throws IOException {
    TableCursor table = new TableCursor(io);
    int cluster = first;
    int length = Math.min(LOOKAHEAD, layout.clusterSize);
    for (int left = LOOKAHEAD;
        left > 0 && isLost(cluster) && cluster < io.endOfPresentClusters();
        left -= length) {
      byte[] bytes = io.read(layout.clusterStart(cluster), length);
      for (int at = 0; at < length; at += DirectoryScanner.SECTOR) {
        if (DirectoryScanner.isSound(bytes, at, layout)) {
          return true;
        }
      }
      cluster = table.get(cluster);
    }
    return false;
  }

  private static boolean contains(TableCursor table, int first, int count, int wanted)
      throws IOException {
    int cluster = first;
    for (int i = 0; i < count; i++) {
      if (cluster == wanted) {
        return true;
      }
      cluster = table.get(cluster);
    }
    return false;
  }
}

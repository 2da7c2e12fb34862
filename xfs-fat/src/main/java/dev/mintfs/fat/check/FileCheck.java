package dev.mintfs.fat.check;

import dev.mintfs.fat.check.Claims.Claim;
import dev.mintfs.fat.check.Claims.Stop;
import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.ClusterChain;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Checks that each file has a chain of its own that matches its size. Files that run into others
 * wait for {@link #finish}, when it is known which clusters are free for copies.
 */
final class FileCheck {

  /** How many times over the volume may be walked for shared chains. */
  private static final int MAX_SHARING = 8;

  private record Sharer(ReachedDirectory folder, Found found, Claim claim) {}

  private final CheckContext context;
  private final VolumeIo io;
  private final Layout layout;
  private final FaultLog faults;
  private final BitSet firstClusters = new BitSet();
  private final List<Sharer> sharers = new ArrayList<>();

  /** Chains that are too long stay so until the end, since a sharer may need their rest. */
  private final List<Integer> ends = new ArrayList<>();

  private long sharedClusters;

  FileCheck(CheckContext context) {
    this.context = context;
    io = context.io;
    layout = io.layout;
    faults = context.faults;
  }

  void check(ReachedDirectory folder, DirectoryFile directory, Found found) throws IOException {
    long size = found.entry().size();
    int first = found.entry().cluster(layout.width);
    int needed = layout.clustersFor(size);
    if (needed == 0 || first == 0) {
      if (needed > 0 || first != 0) {
        FaultKind kind = needed > 0 ? FaultKind.WRONG_SIZE : FaultKind.CHAIN_TOO_LONG;
        String problem =
            needed > 0
                ? "has " + size + " bytes but no cluster"
                : "is empty but has cluster " + first;
        if (faults.mend(kind, path(folder, found), problem, "made it an empty file")) {
          resize(directory, found, 0, 0);
        }
      }
      return;
    }
    Claim claim = context.claims.claim(first, needed, false);
    if (claim.count() > 0) {
      firstClusters.set(first);
      checkPresent(folder, found, claim.count());
    }
    if (claim.count() == needed && claim.stop() != Stop.BROKEN) {
      faults.foundWhole();
    }
    if (claim.stop() == Stop.SHARED) {
      sharers.add(new Sharer(folder, found, claim));
    } else if (claim.stop() != Stop.END || claim.count() < needed) {
      mendChain(folder, directory, found, claim);
    }
  }

  void finish() throws IOException {
    for (Sharer sharer : sharers) {
      separate(sharer.folder(), sharer.found(), sharer.claim());
    }
    for (int cluster : ends) {
      context.endChain(cluster);
    }
    sharers.clear();
    ends.clear();
  }

  private void checkPresent(ReachedDirectory folder, Found found, int clusters) throws IOException {
    if (io.endOfPresentClusters() == layout.endCluster()) {
      return;
    }
    long left = found.entry().size();
    for (Run run :
        ClusterChain.ofFile(io, found.entry().cluster(layout.width), clusters).runsFrom(0)) {
      long length = Math.min(left, run.length() * layout.clusterSize);
      if (!io.reaches(layout.clusterStart(run.start()) + length)) {
        faults.leave(
            FaultKind.MISSING_DATA, path(folder, found), "lies partly beyond the end of the drive");
        return;
      }
      left -= length;
    }
  }

  private void mendChain(ReachedDirectory folder, DirectoryFile directory, Found found, Claim claim)
      throws IOException {
    long size = found.entry().size();
    long kept = sizeWith(found, claim.count());
    String problem =
        claim.stop() == Stop.END
            ? "has " + size + " bytes, but its chain holds only " + kept
            : "its chain " + claim.problem();
    String repair = kept < size ? "cut it to " + kept + " bytes" : "ended the chain there";
    if (!faults.mend(claim.kind(), path(folder, found), problem, repair)) {
      return;
    }
    resize(directory, found, found.entry().cluster(layout.width), claim.count());
    if (claim.stop() == Stop.LIMIT
        && layout.isCluster(claim.next())
        && new TableCursor(io).get(claim.next()) != FatWidth.FREE) {
      ends.add(claim.last());
    } else if (claim.count() > 0) {
      context.endChain(claim.last());
    }
  }

  /** Gives a file copies of the clusters that it shares. Nothing says whose they really are. */
  private void separate(ReachedDirectory folder, Found found, Claim claim) throws IOException {
    String path = path(folder, found);
    String problem = "its chain " + claim.problem();
    if (!faults.isRepairing()) {
      faults.leave(FaultKind.SHARED_CLUSTERS, path, problem);
      return;
    }
    DirectoryFile directory = folder.open(io);
    int first = found.entry().cluster(layout.width);
    List<Run> rest = copyableRest(claim, layout.clustersFor(found.entry().size()));
    if (rest.isEmpty() && claim.count() == 0 && firstClusters.get(first)) {
      directory.erase(found.first(), found.slot());
      String repair = "removed this second name of the same data, having no room for a copy";
      faults.mend(FaultKind.SHARED_CLUSTERS, path, problem, repair);
      return;
    }
    ClusterChain chain = ClusterChain.ofFile(io, first, claim.count());
    for (Run run : rest) {
      for (int cluster = (int) run.start(); cluster < run.end(); cluster++) {
        takeOver(chain, cluster);
      }
    }
    if (chain.count() > 0) {
      ends.add(chain.last());
    }
    resize(directory, found, chain.first(), chain.count());
    long kept = sizeWith(found, chain.count());
    String repair =
        rest.isEmpty()
            ? "cut it to " + kept + " bytes, having no room for a copy"
            : "gave it its own copy"
                + (kept < found.entry().size() ? " of " + kept + " bytes" : "");
    faults.mend(FaultKind.SHARED_CLUSTERS, path, problem, repair);
  }

  /** Returns a chain from where it is shared, or nothing if there is no room to copy it. */
  private List<Run> copyableRest(Claim claim, int needed) throws IOException {
    if (sharedClusters > (long) MAX_SHARING * layout.clusters) {
      return List.of();
    }
    ClusterChain rest = ClusterChain.ofFile(io, claim.next(), needed - claim.count());
    sharedClusters += rest.count();
    List<Run> runs = rest.runsFrom(0);
    int copies = 0;
    for (Run run : runs) {
      if (run.end() > io.endOfPresentClusters()) {
        return List.of();
      }
      for (int cluster = (int) run.start(); cluster < run.end(); cluster++) {
        copies += context.claims.isTaken(cluster) ? 1 : 0;
      }
    }
    return context.allocator.free.available(copies) >= copies ? runs : List.of();
  }

  /** Adds a cluster to a chain: itself if nobody has it, otherwise a copy. */
  private void takeOver(ClusterChain chain, int cluster) throws IOException {
    if (context.claims.isLost(cluster)) {
      context.claims.take(cluster);
      if (chain.count() > 0) {
        new TableCursor(io).put(chain.last(), cluster, WriteOrder.LINK);
      }
      chain.append(cluster, 1);
      return;
    }
    context.allocator.extendFile(chain, 1);
    io.copyCluster(cluster, chain.last());
  }

  private void resize(DirectoryFile directory, Found found, int first, int clusters)
      throws IOException {
    DirEntry entry = directory.read(found.slot());
    entry.setCluster(clusters == 0 ? 0 : first, layout.width);
    entry.setSize(sizeWith(found, clusters));
    directory.write(found.slot(), entry.bytes);
  }

  private long sizeWith(Found found, int clusters) {
    return Math.min(found.entry().size(), (long) clusters * layout.clusterSize);
  }

  private String path(ReachedDirectory folder, Found found) {
    return folder.path(NameCheck.nameOf(found, context.naming));
  }
}

package dev.mintfs.fat.check;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.check.Claims.Claim;
import dev.mintfs.fat.check.Claims.Stop;
import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.TableCopies;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Walks a volume's tree. All directories claim their clusters before any file does, so that a file
 * whose chain has strayed cannot take a directory away.
 */
final class TreeCheck {
  /** A directory, and the slots of the files in it. */
  private record Visit(ReachedDirectory folder, BitSet files) {}

  private final CheckContext context;
  private final VolumeIo io;
  private final Layout layout;
  private final FaultLog faults;
  private final FileCheck files;
  private final List<Visit> visits = new ArrayList<>();
  private final List<DirectoryCheck> unfinished = new ArrayList<>();
  private boolean complete = true;
  private long usedClusters;

  TreeCheck(CheckContext context) {
    this.context = context;
    io = context.io;
    layout = io.layout;
    faults = context.faults;
    files = new FileCheck(context);
  }

  /** Checks everything below the root, and returns whether a repair has brought more to light. */
  boolean run() throws IOException {
    usedClusters =
        faults.isBeforeWriting()
            ? 0
            : layout.clusters - context.allocator.free.available(Long.MAX_VALUE);
    int clusters = layout.rootCluster == 0 ? 0 : claimDirectory(layout.rootCluster, null, "");
    visits.add(new Visit(ReachedDirectory.root(layout, clusters), new BitSet()));
    walk();
    context.claims.takeUnused(
        faults.isBeforeWriting() && faults.isEmpty() && layout.tableSize > TableCopies.SHORT_TABLE);
    return finish();
  }

  /** Does the same for a lost directory that has been given a name. */
  boolean adopt(ReachedDirectory parent, String name, DirEntry entry) throws IOException {
    int cluster = entry.cluster(layout.width);
    int clusters = claimDirectory(cluster, parent, name);
    visits.add(
        new Visit(new ReachedDirectory(parent, name, entry, cluster, clusters), new BitSet()));
    walk();
    return finish();
  }

  /** Returns whether every directory could be read, so that unclaimed clusters are really lost. */
  boolean isComplete() {
    return complete;
  }

  private void walk() throws IOException {
    for (int i = 0; i < visits.size(); i++) {
      checkDirectory(visits.get(i));
    }
    for (Visit visit : visits) {
      DirectoryFile file = visit.folder().open(io);
      DirectoryScanner scanner = new DirectoryScanner(file);
      for (int left = visit.files().cardinality(); left > 0; ) {
        Found found = scanner.next();
        if (found == null) {
          break;
        }
        if (visit.files().get(found.slot())) {
          files.check(visit.folder(), file, found);
          left--;
        }
      }
      faults.progress(context.claims.claimed(), usedClusters);
    }
    visits.clear();
  }

  private boolean finish() throws IOException {
    files.finish();
    boolean revived = false;
    for (DirectoryCheck check : unfinished) {
      revived |= check.finish();
    }
    unfinished.clear();
    return revived;
  }

  private void checkDirectory(Visit visit) throws IOException {
    ReachedDirectory folder = visit.folder();
    DirectoryFile file = folder.open(io);
    DirectoryCheck check = new DirectoryCheck(context, folder);
    if (faults.isRepairing()) {
      context.folders.add(folder);
    }
    List<Found> entries;
    try {
      entries = check.run(file);
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      faults.leave(
          FaultKind.MISSING_DATA, folder.path(), "lies partly beyond the end of the drive");
      complete = false;
      return;
    }
    if (!check.isFinished()) {
      unfinished.add(check);
    }
    for (Found found : entries) {
      checkClusterBits(folder, file, found);
      if (found.entry().isDirectory() && !isFileAfterAll(folder, file, found)) {
        checkSubdirectory(folder, file, found);
      } else {
        visit.files().set(found.slot());
      }
    }
  }

  /** A directory with a size and without entries is a file with one wrong bit. */
  private boolean isFileAfterAll(ReachedDirectory folder, DirectoryFile file, Found found)
      throws IOException {
    DirEntry entry = found.entry();
    int cluster = entry.cluster(layout.width);
    if (entry.size() == 0
        || !DirectoryScanner.isPlausible(entry, layout)
        || context.claims.mayBeDirectory(cluster)) {
      return false;
    }
    String path = folder.path(NameCheck.nameOf(found, context.naming));
    if (faults.mend(
        FaultKind.BAD_DIRECTORY, path, "is a file marked as a directory", "cleared the mark")) {
      entry.setAttributes(entry.attributes() & ~DirEntry.DIRECTORY);
      file.write(found.slot(), entry.bytes);
    }
    return true;
  }

  private void checkClusterBits(ReachedDirectory folder, DirectoryFile file, Found found)
      throws IOException {
    DirEntry entry = found.entry();
    if (!entry.hasExcessClusterBits(layout.width)) {
      return;
    }
    String path = folder.path(NameCheck.nameOf(found, context.naming));
    String problem = "its first cluster's number has more than 28 bits";
    if (faults.mend(FaultKind.BROKEN_CHAIN, path, problem, "cleared the rest")) {
      DirEntry stored = file.read(found.slot());
      stored.setCluster(stored.cluster(layout.width), layout.width);
      entry.setCluster(entry.cluster(layout.width), layout.width);
      file.write(found.slot(), stored.bytes);
    }
  }

  private void checkSubdirectory(ReachedDirectory parent, DirectoryFile file, Found found)
      throws IOException {
    String name = NameCheck.nameOf(found, context.naming);
    DirEntry entry = found.entry();
    int cluster = entry.cluster(layout.width);
    int clusters = claimDirectory(cluster, parent, name);
    if (clusters == 0) {
      if (faults.isRepairing()) {
        file.erase(found.first(), found.slot());
      }
      return;
    }
    if (entry.size() != 0) {
      String problem = "is a directory, but has a size of " + entry.size();
      if (faults.mend(FaultKind.BAD_DIRECTORY, false, parent.path(name), problem, "set it to 0")) {
        entry.setSize(0);
        file.write(found.slot(), entry.bytes);
      }
    }
    visits.add(
        new Visit(new ReachedDirectory(parent, name, entry, cluster, clusters), new BitSet()));
  }

  /** Returns how many clusters a directory has. With none, the caller removes its entry. */
  private int claimDirectory(int cluster, @Nullable ReachedDirectory parent, String name)
      throws IOException {
    Claim claim = context.claims.claim(cluster, DirectoryFile.maxClusters(layout), true);
    if (claim.stop() == Stop.END) {
      return claim.count();
    }
    String path = parent == null ? "/" : parent.path(name);
    String problem = "its chain " + claim.problem();
    if (claim.count() == 0) {
      boolean shared = claim.stop() == Stop.SHARED;
      faults.mend(
          shared ? FaultKind.SHARED_CLUSTERS : FaultKind.BAD_DIRECTORY,
          path,
          problem,
          shared ? "removed this second name of a directory" : "removed the entry");
    } else if (faults.mend(claim.kind(), true, path, problem, "ended the chain there")) {
      context.endChain(claim.last());
    }
    return claim.count();
  }
}

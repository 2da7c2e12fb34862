package dev.mintfs.fat.check;

import dev.mintfs.fat.check.LostAndFound.Saved;
import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.ClusterChain;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.fat.space.VolumeState;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Deals with clusters that are in use but belong to nothing. A directory among them comes back with
 * everything in it, other chains become files, and those that hold nothing are freed.
 */
final class LostChains {
  private final CheckContext context;
  private final VolumeIo io;
  private final Layout layout;
  private final Claims claims;
  private final TreeCheck tree;
  private final LostAndFound lostAndFound;

  /** The lost clusters that another lost cluster leads to. */
  private final BitSet followers = new BitSet();

  private String savedIn = "";
  private int saved;
  private int empty;
  private int homeless;

  /** Whether a directory that came back had entries after its end marker. */
  private boolean revived;

  LostChains(CheckContext context, TreeCheck tree) {
    this.context = context;
    this.tree = tree;
    io = context.io;
    layout = io.layout;
    claims = context.claims;
    lostAndFound = new LostAndFound(context);
  }

  /**
   * Returns whether the tree has to be walked again: because this stopped early, or because the
   * names that it gave took free clusters, to which something that came back may refer.
   */
  boolean run() throws IOException {
    int first = claims.nextLost(0);
    int count = findBeginnings();
    if (count == 0) {
      return false;
    }
    boolean grave = hidesFiles();
    if (context.faults.isRepairing()) {
      context.directories.forget();
      recoverDirectories();
      if (!revived) {
        findBeginnings();
        recoverFiles(false);
        recoverFiles(true);
      }
    }
    String problem =
        CheckLog.count(count, "cluster") + " in use but part of no file, the first being " + first;
    if (homeless > 0 && saved == 0) {
      context.faults.leave(
          FaultKind.LOST_CLUSTERS,
          "FAT",
          problem + "; no directory has room to name them: remove a file, and repair again");
    } else {
      context.faults.mend(FaultKind.LOST_CLUSTERS, grave, "FAT", problem, summary());
    }
    return revived || saved > 0;
  }

  /** Returns the number of lost clusters, and finds out which of them start a chain. */
  private int findBeginnings() throws IOException {
    TableCursor table = TableCursor.forScanning(io);
    followers.clear();
    int count = 0;
    for (int cluster = claims.nextLost(0); cluster >= 0; cluster = claims.nextLost(cluster + 1)) {
      count++;
      if (claims.isLost(table.get(cluster))) {
        followers.set(table.get(cluster));
      }
    }
    return count;
  }

  /**
   * Returns whether a directory with entries is lost, on a volume that was not cut off. Writing
   * could take the last room for its name.
   */
  private boolean hidesFiles() throws IOException {
    if (VolumeState.isDirty(io)) {
      return false;
    }
    for (int cluster = claims.nextLost(0); cluster >= 0; cluster = claims.nextLost(cluster + 1)) {
      if (!followers.get(cluster)
          && isDirectory(cluster)
          && !isEmpty(DirectoryFile.open(io, cluster))) {
        return true;
      }
    }
    return false;
  }

  private void recoverDirectories() throws IOException {
    Map<Integer, Integer> parents = new LinkedHashMap<>();
    for (int cluster = claims.nextLost(0); cluster >= 0; cluster = claims.nextLost(cluster + 1)) {
      if (!followers.get(cluster) && isDirectory(cluster)) {
        parents.put(cluster, slot(cluster, 1).cluster(layout.width));
      }
    }
    // The topmost go first, and bring the others back under their own names.
    for (boolean topmost : new boolean[] {true, false}) {
      for (Map.Entry<Integer, Integer> directory : parents.entrySet()) {
        if (!revived
            && claims.isLost(directory.getKey())
            && !(topmost && parents.containsKey(directory.getValue()))) {
          recoverDirectory(directory.getKey());
        }
      }
    }
  }

  private void recoverDirectory(int cluster) throws IOException {
    DirectoryFile file = DirectoryFile.open(io, cluster);
    if (isEmpty(file)) {
      free(takeChain(cluster));
      empty++;
      return;
    }
    DirEntry first = slot(cluster, 0);
    DirEntry model =
        first.dotCount() == 1 ? first : context.attributes.newEntry(DirEntry.DIRECTORY);
    DirEntry entry = DirEntry.dots(1, model, cluster, layout.width);
    Saved place = save(entry);
    if (place != null) {
      file.setParent(place.folder().cluster);
      revived |= tree.adopt(place.folder(), place.name(), entry);
    }
  }

  /** Recovers the chains that have a beginning, or what is left, which are rings. */
  private void recoverFiles(boolean rings) throws IOException {
    for (int cluster = claims.nextLost(0); cluster >= 0; cluster = claims.nextLost(cluster + 1)) {
      if (rings || !followers.get(cluster)) {
        recoverFile(takeChain(cluster));
      }
    }
  }

  private void recoverFile(ClusterChain chain) throws IOException {
    if (isBlank(chain)) {
      free(chain);
      empty++;
      return;
    }
    DirEntry entry = context.attributes.newEntry(Stat.ARCHIVE);
    entry.setCluster(chain.first(), layout.width);
    entry.setSize((long) chain.count() * layout.clusterSize);
    if (save(entry) == null) {
      homeless++;
    }
  }

  private @Nullable Saved save(DirEntry entry) throws IOException {
    Saved place = lostAndFound.save(entry);
    if (place != null) {
      savedIn = saved++ == 0 ? place.folder().path() : savedIn;
    }
    return place;
  }

  /** Takes lost clusters from this one on, as many as a file can have, and ends their chain. */
  private ClusterChain takeChain(int first) throws IOException {
    TableCursor table = new TableCursor(io);
    ClusterChain chain = new ClusterChain(io);
    long most = DirEntry.MAX_FILE_SIZE / layout.clusterSize;
    int cluster = first;
    for (; claims.isLost(cluster) && chain.count() < most; cluster = table.get(cluster)) {
      claims.take(cluster);
      chain.append(cluster, 1);
    }
    if (!layout.width.isEnd(cluster)) {
      context.endChain(chain.last());
    }
    return chain;
  }

  private void free(ClusterChain chain) throws IOException {
    context.allocator.free.freeUnreferenced(chain.runsFrom(0));
  }

  /** The part of a directory behind a break in its chain has no dots, but names lost files. */
  private boolean isDirectory(int cluster) throws IOException {
    if (cluster >= io.endOfPresentClusters()) {
      return false;
    }
    byte[] slots = io.read(layout.clusterStart(cluster), DirectoryScanner.SECTOR);
    int lostFiles = 0;
    for (int at = 0; at < slots.length; at += DirEntry.SIZE) {
      DirEntry entry = new DirEntry(slots, at);
      int first = entry.cluster(layout.width);
      if (entry.dotCount() == 1 && at <= DirEntry.SIZE && first == cluster) {
        return true;
      }
      lostFiles +=
          DirectoryScanner.isConvincing(entry, layout)
                  && claims.isLost(first)
                  && !followers.get(first)
              ? 1
              : 0;
    }
    return lostFiles > 1 && DirectoryScanner.isSound(slots, 0, layout);
  }

  private boolean isEmpty(DirectoryFile file) throws IOException {
    DirectoryScanner scanner = new DirectoryScanner(file);
    for (Found found; (found = scanner.next()) != null; ) {
      if (found.entry().dotCount() == 0) {
        return false;
      }
    }
    // Clusters beyond the end marker may hide entries.
    return file.slots() - scanner.end() <= layout.clusterSize / DirEntry.SIZE;
  }

  /** Returns whether a chain holds only zeros, as far as the drive has it. */
  private boolean isBlank(ClusterChain chain) throws IOException {
    ByteBuffer block = ByteBuffer.allocate(io.data.blockSize());
    ByteBuffer zeros = ByteBuffer.allocate(block.capacity());
    for (Run run : chain.runsFrom(0)) {
      long start = layout.clusterStart(run.start());
      long end = start + run.length() * layout.clusterSize;
      for (long at = start; at < end && io.reaches(at + block.capacity()); at += block.capacity()) {
        io.readData(at, block.clear());
        if (block.flip().mismatch(zeros) >= 0) {
          return false;
        }
      }
    }
    return true;
  }

  private DirEntry slot(int cluster, int slot) throws IOException {
    long offset = layout.clusterStart(cluster) + (long) slot * DirEntry.SIZE;
    return new DirEntry(io.read(offset, DirEntry.SIZE), 0);
  }

  private String summary() {
    StringJoiner parts = new StringJoiner(", ");
    if (saved > 0) {
      parts.add("saved " + CheckLog.count(saved, "chain") + " in " + savedIn);
    }
    if (empty > 0) {
      parts.add("freed " + CheckLog.count(empty, "empty chain"));
    }

    return parts.toString();
  }
}

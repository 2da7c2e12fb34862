package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.IntactEntries;
import dev.mintfs.minix.directory.Namespace;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The pass of a check that deals with live inodes that no name leads to, and with {@link
 * FileTail}s. Inodes that were deleted or are empty files are freed. The rest gets a name.
 */
final class OrphanCheck {
  private final Structures volume;
  private final InodeScan scan;
  private final TreeCheck tree;
  private final FaultLog faults;
  private final Namespace namespace;
  private final LostAndFound lostAndFound;
  private final @Nullable FormerNames formerNames;

  /** The inodes that have a name in a directory that is itself an orphan. */
  private final NumberSet named;

  OrphanCheck(
      Structures volume,
      InodeScan scan,
      TreeCheck tree,
      FaultLog faults,
      @Nullable FormerNames formerNames,
      long now) {
    this.volume = volume;
    this.scan = scan;
    this.tree = tree;
    this.faults = faults;
    this.formerNames = formerNames;
    namespace = new Namespace(volume);
    lostAndFound = new LostAndFound(volume, scan, tree, faults, now);
    named = new NumberSet(volume.inodes.count + 1L);
  }

  void run() throws IOException {
    forEachOrphan(scan.directories, this::noteNames);
    forEachOrphan(scan.live, this::freeIfWorthless);
    // Whole trees first, by their tops. What is left then lies in a cycle, or is a file.
    forEachOrphan(
        scan.directories,
        directory -> {
          if (!named.contains(directory.number)) {
            adopt(directory);
          }
        });
    forEachOrphan(scan.directories, this::adopt);
    forEachOrphan(scan.live, this::adopt);
    InodeTriage triage = scan.triage();
    if (triage != null) {
      for (FileTail tail : triage.tails.values()) {
        save(tail);
      }
    }
  }

  private void forEachOrphan(NumberSet among, Step step) throws IOException {
    long end = volume.inodes.count + 1L;
    for (long at = among.next(1, end, true); at < end; at = among.next(at + 1, end, true)) {
      if (!tree.reached.contains(at)) {
        step.take(scan.corrected((int) at));
      }
    }
  }

  private void noteNames(Inode directory) throws IOException {
    if (directory.links > 0) {
      new IntactEntries(volume, scan.pointers, directory)
          .forEach(
              entry -> {
                if (!entry.isDots() && entry.number <= volume.inodes.count) {
                  named.add(entry.number);
                }
              });
    }
  }

  private void freeIfWorthless(Inode inode) throws IOException {
    boolean empty = inode.type() == NodeType.FILE && inode.size == 0;
    if ((inode.links == 0 || empty) && !named.contains(inode.number) && formerName(inode) == null) {
      faults.mend(
          Severity.HARMLESS,
          "orphan",
          "inode " + inode.number,
          inode.links == 0 ? "it was deleted but not freed" : "the empty file has no name",
          "freed it",
          () -> namespace.release(inode));
      scan.forget(inode.number);
    }
  }

  private void adopt(Inode inode) throws IOException {
    byte[] name = formerName(inode);
    String path =
        formerNames == null || name == null
            ? null
            : lostAndFound.enter(formerNames.directory, name, inode);
    path = path != null ? path : lostAndFound.adopt(inode, "#" + inode.number);
    String place = "inode " + inode.number;
    // Without a cut this was someone's file, and writing could use up the room for its name.
    faults.report(
        volume.io.superblock.isClean() ? Severity.BLOCKS_WRITING : Severity.HARMLESS,
        "orphan",
        place,
        inode.isDirectory() ? "the directory has no name" : "the file has no name",
        path != null ? "named it " + path : "");
    if (path == null) {
      tree.walk(inode.number, TreeCheck.NO_PARENT, place);
    }
  }

  private byte @Nullable [] formerName(Inode inode) {
    return formerNames == null ? null : formerNames.of(inode.number);
  }

  private void save(FileTail tail) throws IOException {
    String[] remedy = {""};
    boolean made =
        faults.attempt(
            () -> {
              Inode file = tail.toFile(volume);
              scan.welcome(file);
              String path = lostAndFound.adopt(file, "#" + tail.owner + ".tail");
              remedy[0] = path != null ? "saved them as " + path : "";
            });
    if (!made && faults.attempt(() -> tail.release(volume.allocator))) {
      remedy[0] = "freed them, since there is no room for another file";
    }
    String problem = "it has data in " + CheckLog.count(tail.zones(), "zone") + " past its end";
    faults.report(Severity.HARMLESS, "lost-tail", "inode " + tail.owner, problem, remedy[0]);
  }

  @FunctionalInterface
  private interface Step {
    void take(Inode inode) throws IOException;
  }
}

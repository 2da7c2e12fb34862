package dev.mintfs.minix;

import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.time.Instant;

/**
 * The pass of a check that deals with live inodes that no name leads to. Those that were deleted or
 * are empty files are freed. The others get a name in {@code /lost+found}, or in the root if that
 * directory cannot be made.
 */
final class OrphanCheck {
  private static final String LOST_AND_FOUND = "lost+found";

  private final Layers layers;
  private final Census census;
  private final TreeCheck tree;
  private final Findings findings;
  private final Namespace namespace;
  private final long now;

  /** The inodes that have a name in a directory that is itself an orphan. */
  private final NumberSet named;

  /** The directory that takes the orphans, or 0 before the first. */
  private int home;

  private String newPath = "";

  OrphanCheck(Layers layers, Census census, TreeCheck tree, Findings findings, long now) {
    this.layers = layers;
    this.census = census;
    this.tree = tree;
    this.findings = findings;
    this.now = now;
    namespace = new Namespace(layers);
    named = new NumberSet(layers.inodes.count + 1L);
  }

  void run() throws IOException {
    Sieve sieve = new Sieve(layers.disk);
    forEachOrphan(census.directories, directory -> noteNames(sieve, directory));
    forEachOrphan(census.live, this::freeIfWorthless);
    // Whole trees first, by their tops. What is left then lies in a cycle, or is a file.
    forEachOrphan(
        census.directories,
        directory -> {
          if (!named.contains(directory.number)) {
            adopt(directory);
          }
        });
    forEachOrphan(census.directories, this::adopt);
    forEachOrphan(census.live, this::adopt);
  }

  private void forEachOrphan(NumberSet among, Step step) throws IOException {
    long end = layers.inodes.count + 1L;
    for (long at = among.next(1, end, true); at < end; at = among.next(at + 1, end, true)) {
      if (!tree.reached.contains(at)) {
        step.take(census.corrected((int) at));
      }
    }
  }

  private void noteNames(Sieve sieve, Inode directory) throws IOException {
    if (directory.links > 0) {
      new Listing(layers, sieve, directory)
          .forEach(
              entry -> {
                if (!entry.isDots() && entry.number <= layers.inodes.count) {
                  named.add(entry.number);
                }
              });
    }
  }

  private void freeIfWorthless(Inode inode) throws IOException {
    boolean empty = inode.type() == NodeType.FILE && inode.size == 0;
    if ((inode.links == 0 || empty) && !named.contains(inode.number)) {
      findings.mend(
          "orphan",
          "inode " + inode.number,
          inode.links == 0 ? "it was deleted but not freed" : "the empty file has no name",
          "freed it",
          () -> namespace.release(inode));
      census.forget(inode.number);
    }
  }

  private void adopt(Inode inode) throws IOException {
    boolean adopted = findings.attempt(() -> name(inode));
    String place = "inode " + inode.number;
    findings.report(
        "orphan",
        place,
        inode.isDirectory() ? "the directory has no name" : "the file has no name",
        adopted ? "named it " + newPath : "");
    tree.walk(inode.number, adopted ? home : TreeCheck.NO_PARENT, adopted ? newPath : place);
  }

  private void name(Inode inode) throws IOException {
    if (home == 0) {
      home = Inode.ROOT;
      findings.attempt(this::findHome);
    }
    Directories directories = layers.directories;
    Inode parent = layers.inodes.get(home);
    String name = "#" + inode.number;
    for (int attempt = 1; namespace.find(parent, name) != null; attempt++) {
      name = "#" + Integer.toString(inode.number, 36) + "-" + Integer.toString(attempt, 36);
    }
    Entry dotDot = inode.isDirectory() ? directories.find(inode, Entry.dots(2)) : null;
    int slot = directories.freeSlot(parent);
    layers.allocator.begin(directories.zonesToAdd(parent, slot));
    directories.add(parent, slot, layers.names.bytesOfNew(name), inode.number);
    if (dotDot != null) {
      directories.put(inode, dotDot.slot, Entry.dots(2), home, WriteOrder.NAME);
    }
    if (inode.isDirectory()) {
      parent.links = Math.min(parent.links + 1, layers.disk.version.maxLinks);
      layers.inodes.store(parent, WriteOrder.INODE);
    }
    newPath = (home == Inode.ROOT ? "/" : "/" + LOST_AND_FOUND + "/") + name;
  }

  private void findHome() throws IOException {
    Inode root = layers.inodes.get(Inode.ROOT);
    Entry entry = namespace.find(root, LOST_AND_FOUND);
    if (entry == null) {
      Instant time = Instant.ofEpochSecond(now);
      Stat initial = Stat.builder(NodeType.DIRECTORY).mode(0700).modified(time).build();
      home = namespace.create(root, LOST_AND_FOUND, initial, null, now).number;
      census.welcomeDirectory(home);
      tree.walk(home, Inode.ROOT, "/" + LOST_AND_FOUND);
    } else if (layers.inodes.get(entry.number).isDirectory()) {
      home = (int) entry.number;
    }
  }

  @FunctionalInterface
  private interface Step {
    void take(Inode inode) throws IOException;
  }
}

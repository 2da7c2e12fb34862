package dev.mintfs.minix;

import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The pass of a check that deals with live inodes that no name leads to, and with {@link Tail}s.
 * Inodes that were deleted or are empty files are freed. The rest gets a name.
 */
final class OrphanCheck {
  private final Layers layers;
  private final Census census;
  private final TreeCheck tree;
  private final Findings findings;
  private final Namespace namespace;
  private final LostAndFound lostAndFound;
  private final @Nullable FormerNames formerNames;

  /** The inodes that have a name in a directory that is itself an orphan. */
  private final NumberSet named;

  OrphanCheck(
      Layers layers,
      Census census,
      TreeCheck tree,
      Findings findings,
      @Nullable FormerNames formerNames,
      long now) {
    this.layers = layers;
    this.census = census;
    this.tree = tree;
    this.findings = findings;
    this.formerNames = formerNames;
    namespace = new Namespace(layers);
    lostAndFound = new LostAndFound(layers, census, tree, findings, now);
    named = new NumberSet(layers.inodes.count + 1L);
  }

  void run() throws IOException {
    forEachOrphan(census.directories, this::noteNames);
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
    Triage triage = census.triage();
    if (triage != null) {
      for (Tail tail : triage.tails.values()) {
        save(tail);
      }
    }
  }

  private void forEachOrphan(NumberSet among, Step step) throws IOException {
    long end = layers.inodes.count + 1L;
    for (long at = among.next(1, end, true); at < end; at = among.next(at + 1, end, true)) {
      if (!tree.reached.contains(at)) {
        step.take(census.corrected((int) at));
      }
    }
  }

  private void noteNames(Inode directory) throws IOException {
    if (directory.links > 0) {
      new Listing(layers, census.sieve, directory)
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
    if ((inode.links == 0 || empty) && !named.contains(inode.number) && formerName(inode) == null) {
      boolean freed = findings.attempt(() -> namespace.release(inode));
      findings.report(
          Severity.HARMLESS,
          "orphan",
          "inode " + inode.number,
          inode.links == 0 ? "it was deleted but not freed" : "the empty file has no name",
          freed ? "freed it" : "");
      census.forget(inode.number);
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
    findings.report(
        layers.disk.superblock.isClean() ? Severity.BLOCKS_WRITING : Severity.HARMLESS,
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

  private void save(Tail tail) throws IOException {
    String[] remedy = {""};
    boolean made =
        findings.attempt(
            () -> {
              Inode file = tail.toFile(layers);
              census.welcome(file);
              String path = lostAndFound.adopt(file, "#" + tail.owner + ".tail");
              remedy[0] = path != null ? "saved them as " + path : "";
            });
    if (!made && findings.attempt(() -> tail.release(layers.allocator))) {
      remedy[0] = "freed them, since there is no room for another file";
    }
    String problem = "it has data in " + Findings.count(tail.zones(), "zone") + " past its end";
    findings.report(Severity.HARMLESS, "lost-tail", "inode " + tail.owner, problem, remedy[0]);
  }

  @FunctionalInterface
  private interface Step {
    void take(Inode inode) throws IOException;
  }
}

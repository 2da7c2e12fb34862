package dev.mintfs.ext.check;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Directories;
import dev.mintfs.ext.directory.Entry;
import dev.mintfs.ext.directory.Leaf;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.LongTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.Counters;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Walks directories, has each inode that they name examined, and counts its names. */
final class TreeCheck {
  private final Structures volume;
  private final VolumeIo io;
  private final Directories directories;
  private final InodeCheck inodes;
  private final FaultLog faults;
  private final Transactions transactions;

  /** The names of the files that state more than one, or have more. */
  private final Counters names;

  private final NumberSet counted;
  private final Deque<Visit> waiting = new ArrayDeque<>();

  /** The directories that were walked without a name, each with where its {@code ..} leads. */
  final Map<Long, Long> nameless = new LinkedHashMap<>();

  private long top;

  /** One directory, and what is found in it. A parent of 0 is unknown. */
  private static final class Visit {
    final Inode directory;
    final long parent;
    final Place place;
    long subdirectories;
    long seen;
    LongTable nameHashes = new LongTable();

    Visit(Inode directory, long parent, Place place) {
      this.directory = directory;
      this.parent = parent;
      this.place = place;
    }
  }

  TreeCheck(Structures volume, InodeCheck inodes, FaultLog faults, Transactions transactions) {
    this.volume = volume;
    this.inodes = inodes;
    this.faults = faults;
    this.transactions = transactions;
    io = volume.io;
    directories = volume.directories;
    names = new Counters(io.geometry.inodes + 1);
    counted = new NumberSet(io.geometry.inodes + 1);
  }

  /** Takes the root, or an inode without a name, with all below it. */
  void walk(long number, Place place) throws IOException {
    top = number;
    Inode inode = inodes.claim(number, place, true);
    if (inode != null && inode.isDirectory()) {
      waiting.push(new Visit(inode, number == Inode.ROOT ? number : 0, place));
    } else if (inode != null && number == Inode.ROOT) {
      faults.grave("inode", place, "the root is no directory");
    }
    while (!waiting.isEmpty()) {
      Visit visit = waiting.pop();
      try {
        checkDirectory(visit);
      } catch (MintException e) {
        faults.grave("directory", visit.place, e);
      }
    }
  }

  void checkLinkCounts() throws IOException {
    long end = io.geometry.inodes + 1;
    for (long at = counted.next(1, end, true); at < end; at = counted.next(at + 1, end, true)) {
      checkLinks(volume.inodes.read(at), names.get(at), Place.ofInode(at));
    }
  }

  private void checkDirectory(Visit visit) throws IOException {
    Inode directory = visit.directory;
    IndexCheck index = null;
    try {
      index = directories.tree.isIndexed(directory) ? new IndexCheck(volume, directory) : null;
    } catch (MintException e) {
      faults.grave("directory", visit.place, e);
    }
    if (index != null && index.isUntidy()) {
      ofSplit(visit, "its index has slots left over", () -> IndexCheck.tidy(volume, reread(visit)));
    }
    long count = directories.blocks.count(directory);
    for (long at = 0; at < count; at = directories.blocks.skipHoles(directory, at + 1)) {
      try {
        checkBlock(visit, at, index);
      } catch (MintException e) {
        faults.grave("directory", visit.place, e);
      }
    }
    directories.blocks.requireNoHole(directory);
    if (index != null && !index.leadsTo(count - 1)) {
      ofSplit(
          visit, "its index does not lead to its last block", () -> dropLastBlock(reread(visit)));
    }
    // A count of 1 says that there were too many to count.
    long links = 2 + visit.subdirectories;
    if (!faults.hasGraveFault()
        && !(directory.links() == 1
            && io.has(FeatureFlag.DIR_NLINK)
            && directory.has(Inode.INDEXED))) {
      checkLinks(directory, links > Inode.MAX_LINKS ? 1 : links, visit.place);
    }
  }

  private void checkBlock(Visit visit, long at, @Nullable IndexCheck index) throws IOException {
    Inode directory = visit.directory;
    Leaf leaf = directories.blocks.read(directory, at);
    if (io.wasCut && directories.blocks.isTorn(directory, at)) {
      faults.torn(
          visit.place,
          () -> transactions.apply(() -> directories.blocks.reseal(reread(visit), at)));
    }
    if (index != null) {
      if (!index.leadsTo(at) && at < directories.blocks.count(directory) - 1) {
        throw directory.damaged("its index does not lead to block " + at);
      }
      visit.nameHashes = new LongTable();
    }
    boolean strays = false;
    while (leaf.next()) {
      Entry entry = leaf.entry();
      if (at == 0 && visit.seen < 2) {
        checkDots(visit, entry, (int) ++visit.seen);
      } else if (index == null || index.covers(at, entry.name)) {
        checkEntry(visit, entry);
      } else {
        Leaf proper = io.wasCut ? directories.tree.find(directory, entry.name) : null;
        if (proper == null || proper.index == at || proper.inode() != entry.inode) {
          throw directory.damaged("its index does not lead to a name in block " + at);
        }
        strays = true;
      }
    }
    if (at == 0 && visit.seen < 2) {
      throw directory.damaged("it lacks . or ..");
    }
    if (index != null && strays) {
      ofSplit(visit, "block " + at + " has copies of names", () -> removeStrays(visit, at, index));
    }
  }

  private void checkDots(Visit visit, Entry entry, int dots) throws MintException {
    long number = visit.directory.number;
    if (!entry.isDots() || entry.name.length != dots || (dots == 1 && entry.inode != number)) {
      throw visit.directory.damaged("it does not start with . and ..");
    }
    if (dots == 2 && visit.parent == 0) {
      nameless.put(number, entry.inode);
    } else if (dots == 2) {
      checkParent(number, entry.inode, visit.parent, visit.place);
    }
  }

  private void checkParent(long directory, long stated, long parent, Place place) {
    if (stated != parent) {
      faults.ofCut(
          FaultLog.Stage.ENTRIES,
          mendedEntry("dot-dot", place, ".. leads to inode " + stated + ", not " + parent),
          () -> retarget(directory, Entry.dots(2, parent)));
    }
  }

  private void checkEntry(Visit visit, Entry entry) throws IOException {
    Place place = new Place(visit.place, volume.names.spell(entry.name, entry.name.length));
    long number = entry.inode;
    String problem = problemOf(visit, entry);
    if (problem != null) {
      faults.grave("directory", place, problem);
      return;
    }
    boolean first = !inodes.claims.hasInode(number);
    Inode inode = first ? inodes.claim(number, place, true) : volume.inodes.read(number);
    if (inode == null || (!first && faults.hasGraveFault())) {
      return;
    }
    if (inode.isDirectory()) {
      checkSubdirectory(visit, entry, inode, first, place);
    } else if (!first || inode.links() != 1) {
      names.set(number, first ? 1 : Math.max(1, names.get(number)) + 1);
      counted.add(number);
    }
    if (entry.type != 0 && entry.type != Entry.codeOf(inode.type())) {
      Entry right = Entry.of(entry.name, inode);
      faults.ofCut(
          FaultLog.Stage.INODES,
          mendedEntry("entry-type", place, "the entry has another type than its inode"),
          () -> retarget(visit.directory.number, right));
    }
  }

  private @Nullable String problemOf(Visit visit, Entry entry) {
    if (entry.inode > io.geometry.inodes
        || entry.inode == Inode.ROOT
        || volume.isInternal(entry.inode)) {
      return "the entry leads to inode " + entry.inode + ", which no name can";
    }
    long hash = 0;
    boolean possible = !entry.isDots();
    for (byte letter : entry.name) {
      hash = (Long.rotateLeft(hash, 29) + letter + 257) * 0x9E3779B97F4A7C15L;
      possible &= (letter != 0 && letter != '/') || visit.directory.has(Inode.ENCRYPTED);
    }
    if (!possible) {
      return "the name is impossible";
    }
    return visit.nameHashes.put(hash >>> 2, 0) == LongTable.ABSENT ? null : "the name comes twice";
  }

  private void checkSubdirectory(
      Visit visit, Entry entry, Inode inode, boolean first, Place place) {
    long parent = visit.directory.number;
    Long stated = inode.number == top ? null : nameless.remove(inode.number);
    if (first) {
      waiting.push(new Visit(inode, parent, place));
    } else if (stated != null) {
      checkParent(inode.number, stated, parent, place);
    } else {
      faults.ofCut(
          FaultLog.Stage.ENTRIES,
          new Fault(
              "linked-directory",
              place.toString(),
              "the directory has another name",
              "removed this one",
              Severity.BLOCKS_WRITING),
          () -> transactions.apply(() -> directories.remove(reread(visit), entry.name)));
      return;
    }
    visit.subdirectories++;
  }

  private void checkLinks(Inode inode, long links, Place place) {
    int stated = inode.links();
    long number = inode.number;
    if (stated < links || (stated > links && !faults.isBeforeWriting())) {
      String problem = "the link count is " + stated + ", not " + links;
      faults.ofCut(
          FaultLog.Stage.LINKS,
          new Fault(
              "link-count",
              place.toString(),
              problem,
              "corrected it",
              InodeCheck.severity(stated, links)),
          () ->
              transactions.apply(
                  () -> {
                    Inode current = volume.inodes.get(number);
                    current.setLinks((int) Math.min(links, 0xFFFF));
                    volume.inodes.store(current, WriteOrder.INODE);
                  }));
    }
  }

  private void ofSplit(Visit visit, String problem, Transactions.Change repair) {
    faults.ofCut(
        FaultLog.Stage.INODES,
        new Fault(
            "index", visit.place.toString(), problem, "removed that", Severity.BLOCKS_WRITING),
        () -> transactions.apply(repair));
  }

  private void removeStrays(Visit visit, long at, IndexCheck index) throws IOException {
    Inode directory = reread(visit);
    Leaf leaf = directories.blocks.read(directory, at);
    while (leaf.next()) {
      if (!index.covers(at, leaf.entry().name)) {
        leaf.remove();
      }
    }
    directories.blocks.store(directory, leaf, WriteOrder.UNNAME);
  }

  private void dropLastBlock(Inode directory) throws IOException {
    directory.setSize(directory.size() - io.blockSize);
    volume.contents.trim(directory);
    volume.inodes.store(directory, WriteOrder.INODE);
  }

  private void retarget(long directory, Entry entry) throws IOException {
    transactions.apply(() -> directories.retarget(volume.inodes.get(directory), entry));
  }

  private Inode reread(Visit visit) throws IOException {
    return volume.inodes.get(visit.directory.number);
  }

  private static Fault mendedEntry(String kind, Place place, String problem) {
    return new Fault(kind, place.toString(), problem, "corrected it", Severity.BLOCKS_WRITING);
  }
}

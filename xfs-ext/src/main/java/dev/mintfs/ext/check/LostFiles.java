package dev.mintfs.ext.check;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Directories;
import dev.mintfs.ext.directory.Entry;
import dev.mintfs.ext.directory.Namespace;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.StoredBitmaps;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.time.Instant;

/** Finds the inodes that are in use and have no name. After a cut, they get one in lost+found. */
final class LostFiles {
  private static final String FOLDER = "lost+found";

  private final Structures volume;
  private final Geometry geometry;
  private final InodeCheck inodes;
  private final TreeCheck tree;
  private final FaultLog faults;
  private final Transactions transactions;
  private final Instant now;

  LostFiles(
      Structures volume,
      InodeCheck inodes,
      TreeCheck tree,
      FaultLog faults,
      Transactions transactions,
      Instant now) {
    this.volume = volume;
    this.inodes = inodes;
    this.tree = tree;
    this.faults = faults;
    this.transactions = transactions;
    this.now = now;
    geometry = volume.io.geometry;
  }

  void run() throws IOException {
    // Directories come first, since they may name the others.
    NumberSet files = new NumberSet(geometry.inodes + 1);
    NumberSet unstamped = new NumberSet(geometry.inodes + 1);
    for (int group = 0; group < geometry.groups; group++) {
      long first = (long) group * geometry.inodesPerGroup + 1;
      for (long number = first, end = first + slotsToRead(group); number < end; number++) {
        Inode inode = inodes.claims.hasInode(number) ? null : volume.inodes.read(number);
        if (inode != null && inode.links() > 0 && inode.isDirectory()) {
          tree.walk(number, Place.ofInode(number));
        } else if (inode != null && inode.links() > 0) {
          files.add(number);
        } else if (inode != null && inode.mode() != 0 && inode.deleted() == 0) {
          unstamped.add(number);
        }
      }
    }
    for (long directory : tree.nameless.keySet()) {
      report(directory);
    }
    long end = geometry.inodes + 1;
    for (long at = files.next(1, end, true); at < end; at = files.next(at + 1, end, true)) {
      if (!inodes.claims.hasInode(at) && inodes.claim(at, Place.ofInode(at), true) != null) {
        report(at);
      }
    }
    for (long at = unstamped.next(1, end, true); at < end; at = unstamped.next(at + 1, end, true)) {
      reportUnstamped(at);
    }
  }

  /** Without a journal, Linux has no list for the files that are open and removed. */
  private void reportUnstamped(long number) {
    faults.mendable(
        FaultLog.Stage.ORPHANS,
        new Fault(
            "orphans",
            "inode " + number,
            "it is removed, but has no time of deletion",
            "entered one",
            Severity.HARMLESS),
        () ->
            transactions.apply(
                () -> {
                  Inode inode = volume.inodes.read(number);
                  inode.setDeleted(volume.orphans.timeOfDeletion(now));
                  volume.inodes.store(inode, WriteOrder.INODE);
                }));
  }

  /** A table is left out if its descriptor and its bitmap agree that it is empty. */
  private int slotsToRead(int group) throws IOException {
    Descriptor descriptor = volume.groups.read(group);
    StoredBitmaps bitmaps = volume.allocator.inodeBitmaps();
    boolean empty =
        descriptor.usedSlots() == 0
            || (descriptor.get(Descriptor.FREE_INODES) == geometry.inodesPerGroup
                && bitmaps.countFree(group, bitmaps.read(descriptor)) == geometry.inodesPerGroup);
    return empty ? 0 : descriptor.usedSlots();
  }

  private void report(long number) {
    faults.ofCut(
        FaultLog.Stage.LOST_FILES,
        new Fault(
            "lost-file",
            "inode " + number,
            "it is in use, but has no name",
            "named it /" + FOLDER + "/#" + number,
            Severity.HARMLESS),
        () -> transactions.apply(() -> attach(number)));
  }

  private void attach(long number) throws IOException {
    Directories directories = volume.directories;
    long found = directories.find(volume.directory(Inode.ROOT), FOLDER.getBytes(US_ASCII));
    if (found == 0) {
      Stat initial = Stat.builder(NodeType.DIRECTORY).mode(0700).modified(now).build();
      found = new Namespace(volume).create(Inode.ROOT, FOLDER, initial, null, now);
    }
    Inode folder = volume.directory(found);
    Inode inode = volume.inodes.get(number);
    byte[] name = ("#" + number).getBytes(US_ASCII);
    if (directories.find(folder, name) != 0 || folder.links() >= Inode.MAX_LINKS) {
      throw new MintException(ErrorCode.EMLINK);
    }
    directories.add(folder, Entry.of(name, inode));
    if (inode.isDirectory()) {
      directories.retarget(inode, Entry.dots(2, folder.number));
      folder.setLinks(folder.links() == 1 ? 1 : folder.links() + 1);
    } else {
      inode.setLinks(1);
    }
    volume.inodes.store(inode, WriteOrder.INODE);
    volume.inodes.store(folder, WriteOrder.INODE);
  }
}

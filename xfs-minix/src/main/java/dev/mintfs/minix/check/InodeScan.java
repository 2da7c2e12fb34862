package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.directory.UnmarkedInodes;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.parts.Counters;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The first pass of a check, which only reads. It finds which inodes are alive and which zones they
 * claim. An inode that is not plainly in order goes to the {@link InodeTriage}, and claims later.
 */
final class InodeScan {
  /** The most inodes in a transfer. */
  private static final int SPAN = 1024;

  final NumberSet live;
  final NumberSet directories;

  /** The link count that each live inode states. */
  final Counters links;

  final Claims claims;
  final PointerJudge pointers;

  private final Structures volume;
  private final FaultLog faults;
  private final BitmapCopy marked;
  private final OwnedZones owned;
  private @Nullable UnmarkedInodes unmarked;
  private @Nullable InodeTriage triage;

  InodeScan(Structures volume, FaultLog faults) throws IOException {
    this.volume = volume;
    this.faults = faults;
    int count = volume.inodes.count;
    live = new NumberSet(count + 1L);
    directories = new NumberSet(count + 1L);
    links = new Counters(count + 1L);
    claims = new Claims(volume);
    pointers = new PointerJudge(volume.io);
    owned = new OwnedZones(volume, pointers);
    marked = new BitmapCopy(volume.io, volume.allocator.inodes());
  }

  void run() throws IOException {
    int count = volume.inodes.count;
    for (long first = Inode.ROOT; first <= count; ) {
      long last = first;
      for (long at = next(first); at <= Math.min(count, first + SPAN - 1); at = next(at)) {
        last = at;
      }
      InodeTable.Span span = volume.inodes.read((int) first, (int) last);
      for (long at = first; at <= last; at = next(at)) {
        count(span.get((int) at));
      }
      faults.progress(last, 2L * count);
      first = next(last);
    }
    if (triage != null) {
      triage.run();
    }
  }

  /** Returns what is known about the inodes that are not in order, if there are any. */
  @Nullable InodeTriage triage() {
    return triage;
  }

  /** Returns whether every zone in use is on the drive. */
  boolean isComplete() {
    return triage == null || triage.isComplete();
  }

  /** Returns whether a bitmap is known to have something as free that is in use. */
  boolean hasUnmarked() throws IOException {
    return claims.hasUnmarked() || !marked.contains(Inode.ROOT);
  }

  /** Returns a live inode as it should be. */
  Inode corrected(int number) throws IOException {
    Inode inode = triage == null ? null : triage.corrected.get(number);
    return inode != null ? inode : volume.inodes.read(number);
  }

  /** Notes that an inode has been freed. */
  void forget(int number) {
    live.remove(number);
    directories.remove(number);
  }

  /** Notes an inode that the repair has made. */
  void welcome(Inode inode) {
    live.add(inode.number);
    if (inode.isDirectory()) {
      directories.add(inode.number);
    }
  }

  /** Before a write only marked inodes are read: an entry that names another is grave anyway. */
  private long next(long number) throws IOException {
    return faults.isBeforeWriting() ? marked.next(number + 1) : number + 1;
  }

  private void count(Inode inode) throws IOException {
    if (!isAlive(inode)) {
      return;
    }
    welcome(inode);
    links.set(inode.number, inode.links);
    boolean inOrder = isInOrder(inode);
    if (!inOrder) {
      triage = triage != null ? triage : new InodeTriage(volume, this, owned);
      triage.admit(inode);
    } else if (inode.hasContents()) {
      owned.claim(claims);
    }
    if (!inOrder || claims.hasShared() || claims.hasUnmarked()) {
      faults.suspectDamage();
    }
  }

  /** No single fault of type, link count or bitmap loses a file. */
  private boolean isAlive(Inode inode) throws IOException {
    if (inode.number == Inode.ROOT) {
      return true;
    }
    if (inode.mode == 0 || (inode.type() == null && inode.links == 0)) {
      return false;
    }
    if (marked.contains(inode.number)) {
      return true;
    }
    unmarked = unmarked != null ? unmarked : new UnmarkedInodes(volume);
    return inode.isInUse() && unmarked.isNamed(inode.number);
  }

  private boolean isInOrder(Inode inode) throws IOException {
    if (inode.type() != properType(inode) || inode.isOldSymlink()) {
      return false;
    }
    if (!inode.hasContents()) {
      return !inode.hasRandomPointers(volume.io.version);
    }
    if (inode.size > volume.inodes.sizeLimit(inode)) {
      return false;
    }
    owned.collect(inode, inode.size);
    if (owned.unreadable || owned.pastEnd || owned.missing) {
      return false;
    }
    int entrySize = volume.directories.entrySize;
    return !inode.isDirectory()
        || (inode.size % entrySize == 0
            && inode.size >= (long) Directories.DOT_SLOTS * entrySize
            && owned.dataZones == volume.io.zonesIn(inode.size)
            && (inode.number != Inode.ROOT || !hasMislaidRoot(inode)));
  }

  /** Returns whether the root's entries lie in the first data zone, and its inode misses them. */
  boolean hasMislaidRoot(Inode root) throws IOException {
    VolumeIo io = volume.io;
    return !EntrySize.beginsDirectory(io, root.zones[0], Inode.ROOT)
        && EntrySize.beginsDirectory(io, io.superblock.firstZone(), Inode.ROOT);
  }

  /** Whatever cannot be what it claims becomes a regular file, which keeps its data readable. */
  NodeType properType(Inode inode) throws IOException {
    NodeType type = inode.type();
    if (inode.number == Inode.ROOT) {
      return NodeType.DIRECTORY;
    }
    if (type == NodeType.SYMLINK
        && (inode.size == 0
            || inode.size > Math.max(Inode.MAX_TARGET, volume.io.blockSize)
            || !volume.io.isDataZone(inode.zones[0]))) {
      return NodeType.FILE;
    }
    // One wrong bit makes a device or a socket of a directory, and a socket of a file.
    if (!inode.hasContents() && inode.size > 0 && claims.isMarked(inode.zones[0])) {
      if (EntrySize.beginsDirectory(volume.io, inode.zones[0], inode.number)) {
        return NodeType.DIRECTORY;
      }
      type = type == NodeType.SOCKET ? null : type;
    }
    return type == null ? NodeType.FILE : type;
  }
}

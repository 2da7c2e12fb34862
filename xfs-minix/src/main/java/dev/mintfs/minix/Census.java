package dev.mintfs.minix;

import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The first pass of a check, which only reads. It finds which inodes are alive and which zones they
 * claim. An inode that is not plainly in order goes to the {@link Triage}, and claims later.
 */
final class Census {
  /** The most inodes in a transfer. */
  private static final int SPAN = 1024;

  final NumberSet live;
  final NumberSet directories;

  /** The link count that each live inode states. */
  final Tally links;

  final Claims claims;
  final Sieve sieve;

  private final Layers layers;
  private final Findings findings;
  private final Marks marked;
  private final Holdings holdings;
  private @Nullable UnmarkedInodes unmarked;
  private @Nullable Triage triage;

  Census(Layers layers, Findings findings) throws IOException {
    this.layers = layers;
    this.findings = findings;
    int count = layers.inodes.count;
    live = new NumberSet(count + 1L);
    directories = new NumberSet(count + 1L);
    links = new Tally(count);
    claims = new Claims(layers);
    sieve = new Sieve(layers.disk);
    holdings = new Holdings(layers, sieve);
    marked = new Marks(layers.disk, layers.allocator.inodes(), Superblock.INODE_MAP_BLOCK);
  }

  void run() throws IOException {
    int count = layers.inodes.count;
    for (long first = Inode.ROOT; first <= count; ) {
      long last = first;
      for (long at = next(first); at <= Math.min(count, first + SPAN - 1); at = next(at)) {
        last = at;
      }
      InodeTable.Span span = layers.inodes.read((int) first, (int) last);
      for (long at = first; at <= last; at = next(at)) {
        count(span.get((int) at));
      }
      findings.progress(last, 2L * count);
      first = next(last);
    }
    if (triage != null) {
      triage.run();
    }
  }

  /** Returns what is known about the inodes that are not in order, if there are any. */
  @Nullable Triage triage() {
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
    return inode != null ? inode : layers.inodes.read(number);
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
    return findings.isBeforeWriting ? marked.next(number + 1) : number + 1;
  }

  private void count(Inode inode) throws IOException {
    if (!isAlive(inode)) {
      return;
    }
    welcome(inode);
    links.set(inode.number, inode.links);
    boolean inOrder = isInOrder(inode);
    if (!inOrder) {
      triage = triage != null ? triage : new Triage(layers, this, holdings);
      triage.admit(inode);
    } else if (inode.hasContents()) {
      holdings.claim(claims);
    }
    if (!inOrder || claims.hasShared() || claims.hasUnmarked()) {
      findings.alert(inode);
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
    unmarked = unmarked != null ? unmarked : new UnmarkedInodes(layers);
    return inode.isInUse() && unmarked.isNamed(inode.number);
  }

  private boolean isInOrder(Inode inode) throws IOException {
    if (inode.type() != properType(inode) || inode.isOldSymlink()) {
      return false;
    }
    if (!inode.hasContents()) {
      return !inode.hasRandomPointers(layers.disk.version);
    }
    if (inode.size > layers.inodes.sizeLimit(inode)) {
      return false;
    }
    holdings.survey(inode, inode.size);
    if (holdings.unreadable || holdings.pastEnd || holdings.missing) {
      return false;
    }
    int entrySize = layers.directories.entrySize;
    return !inode.isDirectory()
        || (inode.size % entrySize == 0
            && inode.size >= (long) Directories.DOT_SLOTS * entrySize
            && holdings.dataZones == layers.disk.zonesIn(inode.size)
            && (inode.number != Inode.ROOT || !hasMislaidRoot(inode)));
  }

  /** Returns whether the root's entries lie in the first data zone, and its inode misses them. */
  boolean hasMislaidRoot(Inode root) throws IOException {
    Disk disk = layers.disk;
    return !EntrySize.beginsDirectory(disk, root.zones[0], Inode.ROOT)
        && EntrySize.beginsDirectory(disk, disk.superblock.firstZone(), Inode.ROOT);
  }

  /** Whatever cannot be what it claims becomes a regular file, which keeps its data readable. */
  NodeType properType(Inode inode) throws IOException {
    NodeType type = inode.type();
    if (inode.number == Inode.ROOT) {
      return NodeType.DIRECTORY;
    }
    if (type == NodeType.SYMLINK
        && (inode.size == 0
            || inode.size > Math.max(MinixVolume.MAX_TARGET, layers.disk.blockSize)
            || !layers.disk.isDataZone(inode.zones[0]))) {
      return NodeType.FILE;
    }
    // One wrong bit makes a device or a socket of a directory, and a socket of a file.
    if (!inode.hasContents() && inode.size > 0 && claims.isMarked(inode.zones[0])) {
      if (EntrySize.beginsDirectory(layers.disk, inode.zones[0], inode.number)) {
        return NodeType.DIRECTORY;
      }
      type = type == NodeType.SOCKET ? null : type;
    }
    return type == null ? NodeType.FILE : type;
  }
}

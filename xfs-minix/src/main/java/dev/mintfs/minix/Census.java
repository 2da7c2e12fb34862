package dev.mintfs.minix;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;

/**
 * The first pass of a check, which only reads. It finds which inodes are alive, what type and size
 * each should have, and which zones they claim.
 */
final class Census {
  private static final int PROGRESS_STEP = 4096;

  final NumberSet live;
  final NumberSet directories;

  /** The inodes with a wrong type, size or pointer. */
  final NumberSet faulty;

  /** The bitmap bits of the zones that are claimed, and of those claimed more than once. */
  final NumberSet claimed;

  final NumberSet shared;

  private final Layers layers;
  private final Disk disk;
  private final Sieve sieve;
  private final NumberSet resized;
  private final Tally sizes;
  private boolean sharing;
  private boolean complete = true;

  Census(Layers layers, Check progress) throws IOException {
    this.layers = layers;
    disk = layers.disk;
    sieve = new Sieve(disk);
    int count = layers.inodes.count;
    live = new NumberSet(count + 1L);
    directories = new NumberSet(count + 1L);
    faulty = new NumberSet(count + 1L);
    resized = new NumberSet(count + 1L);
    sizes = new Tally(count);
    claimed = new NumberSet(disk.presentZones + 1);
    shared = new NumberSet(disk.presentZones + 1);
    UnmarkedInodes unmarked = new UnmarkedInodes(layers);
    for (int number = 1; number <= count; number++) {
      Inode inode = layers.inodes.read(number);
      if (isAlive(inode, unmarked)) {
        count(inode);
      }
      if (number % PROGRESS_STEP == 0) {
        progress.progress(number, 2L * count);
      }
    }
  }

  boolean hasSharedZones() {
    return sharing;
  }

  /** Returns whether every zone in use is on the drive. */
  boolean isComplete() {
    return complete;
  }

  /** Returns a live inode with the type and size that it should have. */
  Inode corrected(int number) throws IOException {
    Inode inode = layers.inodes.read(number);
    if (faulty.contains(number)) {
      inode.setType(properType(inode));
      inode.size = resized.contains(number) ? sizes.get(number) : inode.size;
    }
    return inode;
  }

  /** Notes that the inode on the disk is right from now on. */
  void settle(int number) {
    faulty.remove(number);
  }

  /** Notes that an inode has been freed. */
  void forget(int number) {
    live.remove(number);
    directories.remove(number);
    faulty.remove(number);
  }

  /** Notes a directory that the repair has made. */
  void welcomeDirectory(int number) {
    live.add(number);
    directories.add(number);
  }

  /** No single fault of type, link count or bitmap loses a file. */
  private boolean isAlive(Inode inode, UnmarkedInodes unmarked) throws IOException {
    if (inode.number == Inode.ROOT) {
      return true;
    }
    if (inode.mode == 0 || (inode.type() == null && inode.links == 0)) {
      return false;
    }
    return layers.allocator.inodes().isSet(inode.number)
        || (inode.isInUse() && unmarked.isNamed(inode.number));
  }

  private void count(Inode inode) throws IOException {
    live.add(inode.number);
    int mode = inode.mode;
    inode.setType(properType(inode));
    if (inode.mode != mode) {
      faulty.add(inode.number);
    }
    if (inode.isDirectory()) {
      directories.add(inode.number);
    }
    if (inode.hasContents()) {
      long size = properSize(inode);
      if (size != inode.size) {
        faulty.add(inode.number);
        resized.add(inode.number);
        sizes.set(inode.number, size);
      }
      sieve.start(size);
      layers.map.tree.walk(inode, (zone, index, depth) -> claim(inode, zone, index, depth));
    }
  }

  private long claim(Inode inode, long zone, long index, int depth) throws IOException {
    Sieve.Verdict verdict = sieve.judge(zone, index, depth);
    if (verdict != Sieve.Verdict.SOUND) {
      faulty.add(inode.number);
      complete &= verdict != Sieve.Verdict.MISSING;
      return 0;
    }
    long bit = disk.superblock.bitOf(zone);
    if (!claimed.add(bit)) {
      shared.add(bit);
      sharing = true;
    }
    return zone;
  }

  /** Whatever cannot be what it claims becomes a regular file, which keeps its data readable. */
  private NodeType properType(Inode inode) {
    NodeType type = inode.type();
    if (inode.number == Inode.ROOT) {
      return NodeType.DIRECTORY;
    }
    if (type == NodeType.SYMLINK
        && (inode.size == 0
            || inode.size > Math.max(MinixVolume.MAX_TARGET, disk.blockSize)
            || !disk.isDataZone(inode.zones[0]))) {
      return NodeType.FILE;
    }
    return type == null ? NodeType.FILE : type;
  }

  private long properSize(Inode inode) throws IOException {
    long limit = layers.inodes.sizeLimit(inode);
    if (!inode.isDirectory()) {
      if (inode.size > limit) {
        return Math.min(limit, endOfData(inode, limit));
      }
      return inode.type() == NodeType.FILE ? withZonesPastEnd(inode, limit) : inode.size;
    }
    long entrySize = layers.directories.entrySize;
    long least = Directories.DOT_SLOTS * entrySize;
    long size = inode.size < least || inode.size > limit ? limit : withZonesPastEnd(inode, limit);
    if (!isOnDrive(inode, size)) {
      return Math.min(inode.size, limit);
    }
    size = Math.min(Superblock.ceilDiv(size, entrySize) * entrySize, endOfData(inode, size));
    return Math.max(least, Math.min(size, limit - limit % entrySize));
  }

  private boolean isOnDrive(Inode inode, long size) throws IOException {
    boolean[] present = {true};
    sieve.start(size);
    layers.map.tree.walk(
        inode,
        (zone, index, depth) -> {
          Sieve.Verdict verdict = sieve.judge(zone, index, depth);
          present[0] &= verdict != Sieve.Verdict.MISSING;
          return verdict == Sieve.Verdict.SOUND ? zone : 0;
        });
    return present[0];
  }

  private long endOfData(Inode inode, long limit) throws IOException {
    long[] end = {0};
    sieve.forEachDataZone(inode, limit, (zone, index) -> end[0] = disk.offsetOf(index + 1));
    return end[0];
  }

  /**
   * After a crash, zones past the end are the rest of an unfinished write or truncation. On a clean
   * volume it is the size that is wrong, and the data is kept.
   */
  private long withZonesPastEnd(Inode inode, long limit) throws IOException {
    if ((disk.superblock.state() & Superblock.CLEAN) == 0) {
      return inode.size;
    }
    long size = inode.size;
    for (long index = disk.zonesIn(size);
        disk.offsetOf(index + 1) <= limit && hasMarkedZone(inode, index);
        index++) {
      sieve.spend();
      size = disk.offsetOf(index + 1);
    }
    return size;
  }

  private boolean hasMarkedZone(Inode inode, long index) throws IOException {
    try {
      long zone = layers.map.run(inode, index, 1).start();
      return zone != 0 && layers.allocator.zones().isSet(disk.superblock.bitOf(zone));
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      return false;
    }
  }
}

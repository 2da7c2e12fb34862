package dev.mintfs.minix;

import java.io.IOException;

/** Finds the size of an inode whose own cannot be right. */
final class Sizing {
  private final Layers layers;
  private final Disk disk;
  private final Sieve sieve;
  private final Claims claims;

  Sizing(Layers layers, Sieve sieve, Claims claims) {
    this.layers = layers;
    this.sieve = sieve;
    this.claims = claims;
    disk = layers.disk;
  }

  /** Returns the size that an inode should have. A file keeps any size that is possible. */
  long properSize(Inode inode) throws IOException {
    long limit = layers.inodes.sizeLimit(inode);
    if (inode.isDirectory()) {
      return ofDirectory(inode, limit);
    }
    if (inode.size <= limit) {
      return inode.size;
    }
    long end = Math.min(limit, endOfData(inode, limit));
    long withoutTopBit = inode.size - Long.highestOneBit(inode.size);
    return withoutTopBit <= end && withoutTopBit > end - disk.zoneSize ? withoutTopBit : end;
  }

  private long ofDirectory(Inode inode, long limit) throws IOException {
    long entrySize = layers.directories.entrySize;
    long least = Directories.DOT_SLOTS * entrySize;
    long size = inode.size < least || inode.size > limit ? limit : withZonesPastEnd(inode, limit);
    Holdings holdings = new Holdings(layers, sieve);
    holdings.survey(inode, size);
    if (holdings.missing) {
      return Math.min(inode.size, limit);
    }
    size = Math.min(Superblock.ceilDiv(size, entrySize) * entrySize, endOfData(inode, size));
    return Math.max(least, Math.min(size, limit - limit % entrySize));
  }

  private long endOfData(Inode inode, long limit) throws IOException {
    long[] end = {0};
    sieve.forEachDataZone(inode, limit, (zone, index) -> end[0] = disk.offsetOf(index + 1));
    return end[0];
  }

  /** Where no cut explains zones that follow a directory's end, it is the size that is wrong. */
  private long withZonesPastEnd(Inode inode, long limit) throws IOException {
    long[] size = {inode.size};
    if (disk.superblock.isClean()) {
      sieve.forEachDataZone(
          inode,
          limit,
          (zone, index) -> {
            if (index == disk.zonesIn(size[0]) && claims.isSpare(zone)) {
              size[0] = disk.offsetOf(index + 1);
            }
          });
    }
    return size[0];
  }
}

package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.space.PointerJudge;
import java.io.IOException;

/** Finds the size of an inode whose own cannot be right. */
final class SizeEstimate {
  private final Structures volume;
  private final VolumeIo io;
  private final PointerJudge pointers;
  private final Claims claims;

  SizeEstimate(Structures volume, PointerJudge pointers, Claims claims) {
    this.volume = volume;
    this.pointers = pointers;
    this.claims = claims;
    io = volume.io;
  }

  /** Returns the size that an inode should have. A file keeps any size that is possible. */
  long properSize(Inode inode) throws IOException {
    long limit = volume.inodes.sizeLimit(inode);
    if (inode.isDirectory()) {
      return ofDirectory(inode, limit);
    }
    if (inode.size <= limit) {
      return inode.size;
    }
    long end = Math.min(limit, endOfData(inode, limit));
    long withoutTopBit = inode.size - Long.highestOneBit(inode.size);
    return withoutTopBit <= end && withoutTopBit > end - io.zoneSize ? withoutTopBit : end;
  }

  private long ofDirectory(Inode inode, long limit) throws IOException {
    long entrySize = volume.directories.entrySize;
    long least = Directories.DOT_SLOTS * entrySize;
    long size = inode.size < least || inode.size > limit ? limit : withZonesPastEnd(inode, limit);
    OwnedZones owned = new OwnedZones(volume, pointers);
    owned.collect(inode, size);
    if (owned.missing) {
      return Math.min(inode.size, limit);
    }
    size = Math.min(Superblock.ceilDiv(size, entrySize) * entrySize, endOfData(inode, size));
    return Math.max(least, Math.min(size, limit - limit % entrySize));
  }

  private long endOfData(Inode inode, long limit) throws IOException {
    long[] end = {0};
    pointers.forEachDataZone(inode, limit, (zone, index) -> end[0] = io.offsetOf(index + 1));
    return end[0];
  }

  /** Where no cut explains zones that follow a directory's end, it is the size that is wrong. */
  private long withZonesPastEnd(Inode inode, long limit) throws IOException {
    long[] size = {inode.size};
    if (io.superblock.isClean()) {
      pointers.forEachDataZone(
          inode,
          limit,
          (zone, index) -> {
            if (index == io.zonesIn(size[0]) && claims.isSpare(zone)) {
              size[0] = io.offsetOf(index + 1);
            }
          });
    }
    return size[0];
  }
}

package dev.mintfs.ext.check;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.SystemZones;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.parts.Run;
import java.util.List;

/** What a check has found in use, by the bits of the bitmaps. */
final class Claims {
  final NumberSet clusters;

  /** Inode 1 is number 0. */
  final NumberSet inodes;

  /** By group. */
  final int[] directories;

  private final Geometry geometry;
  private final SystemZones zones;

  Claims(Geometry geometry, SystemZones zones) {
    this.geometry = geometry;
    this.zones = zones;
    clusters = new NumberSet(geometry.clusters());
    inodes = new NumberSet(geometry.inodes);
    directories = new int[geometry.groups];
  }

  boolean hasInode(long number) {
    return inodes.contains(number - 1);
  }

  /** Takes an inode, and returns whether it is new. */
  boolean addInode(long number) {
    return inodes.add(number - 1);
  }

  /** Takes blocks for an inode, or says who has one of them already. */
  void addBlocks(Inode owner, Run blocks) throws MintException {
    List<Run> system = zones.within(blocks.start(), blocks.end());
    if (!system.isEmpty()) {
      throw owner.damaged("block " + system.get(0).start() + " is one of the volume's tables");
    }
    Run bits = bitsOf(blocks);
    long taken = clusters.next(bits.start(), bits.end(), true);
    if (taken < bits.end()) {
      long block = geometry.firstBlock + (taken << geometry.clusterShift);
      throw owner.damaged("block " + block + " is in use elsewhere too");
    }
    clusters.addAll(bits);
  }

  /** Takes blocks that others may have too. */
  void shareBlocks(Run blocks) {
    clusters.addAll(bitsOf(blocks));
  }

  Run bitsOf(Run blocks) {
    long first = geometry.bitOf(blocks.start());
    return new Run(first, geometry.bitOf(blocks.end() - 1) + 1 - first);
  }
}

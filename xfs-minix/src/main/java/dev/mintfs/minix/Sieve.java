package dev.mintfs.minix;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** Tells the sound pointers of an inode from the others, in one pass of a check. */
final class Sieve {
  /** How often over a pass may read the volume, where many inodes claim the same zones. */
  private static final int MAX_READINGS = 16;

  /** What a pointer is. */
  enum Verdict {
    SOUND,
    /** It leads to no data zone. */
    OUTSIDE,
    /** All that it covers lies past the file's size. */
    PAST_END,
    /** It leads to a table that the inode already has. */
    LOOP,
    /** The drive ends before its zone. */
    MISSING
  }

  private final Disk disk;
  private final ZoneTree tree;
  private Set<Long> tables = new HashSet<>();
  private long end;
  private long allowance;

  Sieve(Disk disk) {
    this.disk = disk;
    tree = new ZoneTree(disk);
    allowance = MAX_READINGS * disk.presentZones;
  }

  /** Turns to an inode of this size. */
  void start(long size) {
    end = disk.zonesIn(size);
    if (!tables.isEmpty()) {
      tables = new HashSet<>();
    }
  }

  Verdict judge(long zone, long index, int depth) throws MintException {
    if (!disk.isDataZone(zone)) {
      return Verdict.OUTSIDE;
    }
    if (index >= end) {
      return Verdict.PAST_END;
    }
    if (zone >= disk.presentZones) {
      return Verdict.MISSING;
    }
    if (depth > 0 ? !tables.add(zone) : !tables.isEmpty() && tables.contains(zone)) {
      return Verdict.LOOP;
    }
    if (depth > 0) {
      spend();
    }
    return Verdict.SOUND;
  }

  /** Counts a zone that is about to be read. */
  void spend() throws MintException {
    if (--allowance < 0) {
      throw MintException.damaged("too many inodes claim the same zones to sort them out");
    }
  }

  /** Shows the sound pointers to an inode's data, below a size. */
  void forEachDataZone(Inode inode, long size, DataVisitor visitor) throws IOException {
    start(size);
    tree.walk(
        inode,
        (zone, index, depth) -> {
          if (judge(zone, index, depth) != Verdict.SOUND) {
            return 0;
          }
          if (depth == 0) {
            visitor.visit(zone, index);
          }
          return zone;
        });
  }

  /** Receives data zones in the order of their indexes. */
  @FunctionalInterface
  interface DataVisitor {
    void visit(long zone, long index) throws IOException;
  }
}

package dev.mintfs.minix.layout;

/** The three generations of the format, with the widths of their fields in bytes. */
public enum Version {
  V1(32, 2, 2, 2, 250, 0xFF),
  V2(64, 4, 2, 3, 65530, 0xFFFF),
  V3(64, 4, 4, 3, 65530, 0xFFFF);

  public final int inodeSize;

  /** The width of a zone number. */
  public final int pointerSize;

  /** The width of the inode number in a directory entry. */
  public final int numberSize;

  /** The levels of indirection. */
  public final int depth;

  public final int maxLinks;
  final int maxGid;

  Version(int inodeSize, int pointerSize, int numberSize, int depth, int maxLinks, int maxGid) {
    this.inodeSize = inodeSize;
    this.pointerSize = pointerSize;
    this.numberSize = numberSize;
    this.depth = depth;
    this.maxLinks = maxLinks;
    this.maxGid = maxGid;
  }

  /** Returns how many zones of a file an inode can address. */
  public long reach(int blockSize) {
    long zones = Inode.DIRECT;
    long span = 1;
    for (int level = 1; level <= depth; level++) {
      span *= blockSize / pointerSize;
      zones += span;
    }
    return zones;
  }

  /** Returns the zones that a file without holes takes, indirect ones included. */
  public long zonesFor(long size, int blockSize, int zoneSize) {
    int pointers = blockSize / pointerSize;
    long total = Superblock.ceilDiv(size, zoneSize);
    long left = total - Inode.DIRECT;
    for (long span = pointers; left > 0; left -= span, span *= pointers) {
      for (long covered = pointers; covered <= span; covered *= pointers) {
        total += Superblock.ceilDiv(Math.min(left, span), covered);
      }
    }
    return total;
  }
}

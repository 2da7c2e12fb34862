package dev.mintfs.minix.space;

import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Finds the {@link BitOrder} of a big-endian volume, which nothing records, by counting how often
 * each order contradicts the inodes. The two ends of the bitmaps nearly always settle it.
 */
final class BitOrderPoll {
  private static final BitOrder[] ORDERS = BitOrder.values();

  /** A crash leaks bits, but never clears one that is in use, so that counts for more. */
  private static final int MISSING_BIT_WEIGHT = 2;

  private final VolumeIo io;
  private final Superblock superblock;
  private final InodeTable inodes;

  /** The contradictions of each of the {@link #ORDERS}. */
  private final long[] doubts = new long[ORDERS.length];

  /** Those of them that the inode bitmap has caused. */
  private final long[] inodeDoubts = new long[ORDERS.length];

  private long zonesSeen;

  /** Weighs the ends of the bitmaps. */
  BitOrderPoll(VolumeIo io, InodeTable inodes) throws IOException {
    this.io = io;
    this.inodes = inodes;
    superblock = io.superblock;
    long lastGroup = inodes.count / 64;
    weighInodes(0);
    if (lastGroup > 0) {
      weighInodes(lastGroup);
    }
    weighZoneBit(0);
    weighPadding();
  }

  /** Returns whether one order, and only one, fits all that has been weighed. */
  boolean isSettled() {
    return isDecided() && doubts[best()] == 0;
  }

  /** Weighs the rest, which takes reading every inode. */
  void finish() throws IOException {
    for (long group = 1; group < inodes.count / 64; group++) {
      weighInodes(group);
    }
    weighZones();
    discountSpoiltBitmap();
  }

  /** Returns the order with the fewest contradictions. */
  BitOrder winner() {
    return ORDERS[best()];
  }

  /** Returns whether no other order fits as well as the winner. */
  boolean isDecided() {
    int best = best();
    for (int i = best + 1; i < ORDERS.length; i++) {
      if (doubts[i] == doubts[best]) {
        return false;
      }
    }
    return true;
  }

  private int best() {
    int best = 0;
    for (int i = 1; i < ORDERS.length; i++) {
      best = doubts[i] < doubts[best] ? i : best;
    }
    return best;
  }

  /** A bitmap that fits no order may be noise, and must not outvote one that fits. */
  private void discountSpoiltBitmap() {
    boolean inodesFit = false;
    boolean zonesFit = false;
    for (int i = 0; i < ORDERS.length; i++) {
      inodesFit |= inodeDoubts[i] == 0;
      zonesFit |= doubts[i] == inodeDoubts[i];
    }
    for (int i = 0; inodesFit != zonesFit && i < ORDERS.length; i++) {
      boolean fits = inodeDoubts[i] == (inodesFit ? 0 : doubts[i]);
      doubts[i] += fits ? 0 : Long.MAX_VALUE / 2;
    }
  }

  private void weighInodes(long group) throws IOException {
    long used = 0;
    long real = group < inodes.count / 64 ? -1L : -1L >>> (63 - inodes.count % 64);
    for (int bit = 0; bit < Long.bitCount(real); bit++) {
      int number = (int) (group * 64 + bit);
      if (number == 0 || inodes.read(number).isInUse()) {
        used |= 1L << bit;
      }
    }
    weigh(Superblock.INODE_MAP_BLOCK, group, used, ~real, real & ~used);
  }

  /** Most formatters set the bits past the last zone. */
  private void weighPadding() throws IOException {
    long end = superblock.bitOf(superblock.mappedZones());
    if (end % 64 != 0) {
      weigh(superblock.zoneMapBlock(), end / 64, 0, -1L << (end % 64), 0);
    }
  }

  private void weighZones() throws IOException {
    ZoneTree tree = new ZoneTree(io);
    for (int number = 1; number <= inodes.count; number++) {
      Inode inode = inodes.read(number);
      if (inode.isInUse() && inode.hasContents()) {
        tree.walk(inode, (zone, index, depth) -> weighZone(zone));
      }
    }
  }

  private long weighZone(long zone) throws IOException {
    if (!io.isPresent(zone) || ++zonesSeen > io.presentZones) {
      return 0;
    }
    weighZoneBit(superblock.bitOf(zone));
    return zone;
  }

  private void weighZoneBit(long bit) throws IOException {
    weigh(superblock.zoneMapBlock(), bit / 64, 1L << (bit % 64), 0, 0);
  }

  private void weigh(long map, long group, long used, long padding, long free) throws IOException {
    int perBlock = io.blockSize / 8;
    ByteBuffer block = io.read(map + group / perBlock);
    for (int i = 0; i < ORDERS.length; i++) {
      long bits = ORDERS[i].get(block, (int) (group % perBlock));
      int count =
          MISSING_BIT_WEIGHT * Long.bitCount(used & ~bits)
              + Long.bitCount(padding & ~bits)
              + Long.bitCount(free & bits);
      doubts[i] += count;
      inodeDoubts[i] += map == Superblock.INODE_MAP_BLOCK ? count : 0;
    }
  }
}

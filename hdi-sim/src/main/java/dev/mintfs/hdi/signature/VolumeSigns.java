package dev.mintfs.hdi.signature;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Hints that a volume starts somewhere. They settle what tables leave open, such as the sector size
 * and the byte order of a dump; which format a volume really has is for the drivers to say.
 */
public final class VolumeSigns {
  /** How much of a volume's start the tests look at. */
  public static final int HEAD = 1536;

  /** How far from a volume's start the signature of any format lies. */
  public static final int REACH = 68 << 10;

  public static final int SUPERBLOCK_AT = 1024;
  private static final int MINIX_MAGIC_AT = 16;
  private static final int MINIX3_MAGIC_AT = 24;
  private static final int MINIX3_MAGIC = 0x4D5A;

  private VolumeSigns() {}

  public static boolean at(Disk disk, long position) throws IOException {
    ByteBuffer head = Sectors.peek(disk, position, HEAD);
    return isFat(head) || isMinix(head);
  }

  public static int fatSectorSize(ByteBuffer head) {
    return head.getChar(11);
  }

  /** Returns the bytes in a volume for which {@link #isFat} holds. */
  public static long fatSize(ByteBuffer head) {
    long sectors =
        head.getChar(19) != 0 ? head.getChar(19) : Integer.toUnsignedLong(head.getInt(32));
    return sectors * fatSectorSize(head);
  }

  /** Returns whether a little-endian buffer starts with a believable BIOS parameter block. */
  public static boolean isFat(ByteBuffer head) {
    int sectorSize = fatSectorSize(head);
    int copies = head.get(16);
    return sectorSize >= Sectors.MIN_SIZE
        && Integer.bitCount(sectorSize) == 1
        && Integer.bitCount(head.get(13) & 0xFF) == 1
        && (copies == 1 || copies == 2)
        && (head.getChar(19) != 0 || head.getInt(32) != 0)
        && (head.getChar(22) != 0 || head.getInt(36) != 0);
  }

  public static boolean isMinix(ByteBuffer head) {
    return minixVersion(superblock(head, ByteOrder.LITTLE_ENDIAN)) > 0
        || minixVersion(superblock(head, ByteOrder.BIG_ENDIAN)) > 0;
  }

  /**
   * Returns whether a disk is a Minix volume whose root begins with its "." entry. The superblock
   * of a swapped dump looks like one of the other byte order; only a name gives it away.
   */
  public static boolean hasMinixRoot(Disk disk, ByteBuffer head) throws IOException {
    return hasMinixRootIn(disk, superblock(head, ByteOrder.LITTLE_ENDIAN))
        || hasMinixRootIn(disk, superblock(head, ByteOrder.BIG_ENDIAN));
  }

  private static boolean hasMinixRootIn(Disk disk, ByteBuffer superblock) throws IOException {
    int version = minixVersion(superblock);
    if (version == 0) {
      return false;
    }
    long blockSize = version == 3 ? superblock.getChar(28) : 1024;
    int counts = version == 3 ? 6 : 4;
    long inodeTable = 2L + superblock.getChar(counts) + superblock.getChar(counts + 2);
    int zoneShift = superblock.getChar(counts + 6) & 0xF;
    ByteBuffer root = Sectors.peek(disk, inodeTable * blockSize, 32).order(superblock.order());
    long zone = version == 1 ? root.getChar(14) : Integer.toUnsignedLong(root.getInt(24));
    ByteBuffer entry = Sectors.peek(disk, (zone << zoneShift) * blockSize, 8);
    return Sectors.holds(entry, version == 3 ? 4 : 2, ".\0");
  }

  private static ByteBuffer superblock(ByteBuffer head, ByteOrder order) {
    return head.slice(SUPERBLOCK_AT, 32).order(order);
  }

  private static int minixVersion(ByteBuffer superblock) {
    return switch (superblock.getChar(MINIX_MAGIC_AT)) {
      case 0x137F, 0x138F -> 1;
      case 0x2468, 0x2478 -> 2;
      default -> superblock.getChar(MINIX3_MAGIC_AT) == MINIX3_MAGIC ? 3 : 0;
    };
  }
}

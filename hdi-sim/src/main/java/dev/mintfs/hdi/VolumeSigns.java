package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Hints that a volume starts somewhere. They settle what tables leave open, such as the sector size
 * and the byte order of a dump; which format a volume really has is for the drivers to say.
 */
final class VolumeSigns {
  /** How much of a volume's start the tests look at. */
  static final int HEAD = 2048;

  private static final int SUPERBLOCK_AT = 1024;
  private static final int MINIX_MAGIC_AT = 16;
  private static final int MINIX3_MAGIC_AT = 24;
  private static final int MINIX3_MAGIC = 0x4D5A;

  private VolumeSigns() {}

  static boolean at(Disk disk, long position) throws IOException {
    ByteBuffer head = Sectors.peek(disk, position, HEAD);
    return isFat(head) || minixOrderKnown(head);
  }

  /** Returns whether a little-endian buffer starts with a believable BIOS parameter block. */
  static boolean isFat(ByteBuffer head) {
    int sectorSize = head.getChar(11);
    int copies = head.get(16);
    return sectorSize >= Sectors.MIN_SIZE
        && Integer.bitCount(sectorSize) == 1
        && Integer.bitCount(head.get(13) & 0xFF) == 1
        && (copies == 1 || copies == 2)
        && (head.getChar(19) != 0 || head.getInt(32) != 0)
        && (head.getChar(22) != 0 || head.getInt(36) != 0);
  }

  private static boolean minixOrderKnown(ByteBuffer head) {
    return isMinix(head, ByteOrder.LITTLE_ENDIAN) || isMinix(head, ByteOrder.BIG_ENDIAN);
  }

  static boolean isMinix(ByteBuffer head, ByteOrder order) {
    ByteBuffer superblock = head.slice(SUPERBLOCK_AT, 32).order(order);
    return switch (superblock.getChar(MINIX_MAGIC_AT)) {
      case 0x137F, 0x138F, 0x2468, 0x2478 -> true;
      default -> superblock.getChar(MINIX3_MAGIC_AT) == MINIX3_MAGIC;
    };
  }
}

package dev.mintfs.minix;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The geometry of a volume, as its superblock states it.
 *
 * @param magic tells the version and, unless FreeMiNT made the volume, the length of names
 * @param zoneShift log2 of the blocks in a zone
 * @param zones the volume's length, its fixed structures included
 * @param firstZone the first zone that holds data
 * @param state the bits {@link #CLEAN} and {@link #ERRORS}; on V3, its flags
 */
record Superblock(
    int magic,
    ByteOrder order,
    int blockSize,
    int zoneShift,
    long inodes,
    long zones,
    int inodeMapBlocks,
    int zoneMapBlocks,
    long firstZone,
    long maxSize,
    int state) {
  /** The superblock's place and length in bytes, whatever the block size. */
  static final int OFFSET = 1024;

  static final int V1_14 = 0x137F;
  static final int V1_30 = 0x138F;
  static final int V2_14 = 0x2468;
  static final int V2_30 = 0x2478;
  static final int V3 = 0x4D5A;

  static final int CLEAN = 1;
  static final int ERRORS = 2;

  static final int INODE_MAP_BLOCK = 2;
  static final int MAX_BLOCK_SIZE = 32 << 10;

  private static final int MAX_ZONE_SHIFT = 8;
  private static final int MANDATORY_FLAGS = 0xFF00;

  /** Returns the superblock of a drive, sound or not, or null if there is no magic number. */
  static @Nullable Superblock find(Bio bio, Di di) throws IOException {
    if (di.sizeInBytes() < 2 * OFFSET) {
      return null;
    }
    ByteBuffer data = view(bio.read(di, sector(di), unitSize(di)));
    // V3 keeps its size limit where the others keep their magic, so more than one can match.
    Superblock found = null;
    for (ByteOrder order : new ByteOrder[] {LITTLE_ENDIAN, BIG_ENDIAN}) {
      data.order(order);
      int magic = data.getChar(16);
      if (magic == V1_14 || magic == V1_30 || magic == V2_14 || magic == V2_30) {
        found = better(found, parseClassic(data));
      }
      if (data.getChar(24) == V3) {
        found = better(found, parseV3(data));
      }
    }
    return found;
  }

  /** Returns the logical sector of the unit that holds the superblock. */
  static long sector(Di di) {
    return OFFSET / di.logicalSectorSize();
  }

  static int unitSize(Di di) {
    return Math.max(OFFSET, di.logicalSectorSize());
  }

  /** Returns the superblock's bytes within its unit. */
  static ByteBuffer view(Unit unit) {
    return unit.data().slice(OFFSET % unit.size(), OFFSET);
  }

  static long ceilDiv(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }

  private static Superblock better(@Nullable Superblock first, Superblock second) {
    return first == null || (first.flaw() != null && second.flaw() == null) ? second : first;
  }

  private static Superblock parseClassic(ByteBuffer data) {
    int magic = data.getChar(16);
    return new Superblock(
        magic,
        data.order(),
        1024,
        data.getChar(10),
        data.getChar(0),
        magic == V1_14 || magic == V1_30 ? data.getChar(2) : Disk.get(data, 20, 4),
        data.getChar(4),
        data.getChar(6),
        data.getChar(8),
        Disk.get(data, 12, 4),
        data.getChar(18));
  }

  private static Superblock parseV3(ByteBuffer data) {
    int blockSize = data.getChar(28);
    int zoneShift = data.getChar(12);
    long inodes = Disk.get(data, 0, 4);
    int inodeMapBlocks = data.getChar(6);
    int zoneMapBlocks = data.getChar(8);
    long firstZone = data.getChar(10);
    if (firstZone == 0 && blockSize > 0 && zoneShift <= MAX_ZONE_SHIFT) {
      // Zero stands for a number too large for the field.
      firstZone =
          zoneAfterTables(Version.V3, blockSize, zoneShift, inodeMapBlocks + zoneMapBlocks, inodes);
    }
    return new Superblock(
        V3,
        data.order(),
        blockSize,
        zoneShift,
        inodes,
        Disk.get(data, 20, 4),
        inodeMapBlocks,
        zoneMapBlocks,
        firstZone,
        Disk.get(data, 16, 4),
        data.getChar(14));
  }

  /** Returns the lowest zone that lies behind the bitmaps and the inode table. */
  static long zoneAfterTables(
      Version version, int blockSize, int zoneShift, long mapBlocks, long inodes) {
    long blocks = INODE_MAP_BLOCK + mapBlocks + ceilDiv(inodes * version.inodeSize, blockSize);
    return ceilDiv(blocks, 1L << zoneShift);
  }

  /** Writes all fields into bytes that are zero. */
  void store(ByteBuffer data) {
    data.order(order);
    if (magic == V3) {
      data.putInt(0, (int) inodes)
          .putChar(6, (char) inodeMapBlocks)
          .putChar(8, (char) zoneMapBlocks)
          .putChar(10, (char) (firstZone > 0xFFFF ? 0 : firstZone))
          .putChar(12, (char) zoneShift)
          .putInt(16, (int) maxSize)
          .putInt(20, (int) zones)
          .putChar(24, (char) magic)
          .putChar(28, (char) blockSize);
    } else {
      data.putChar(0, (char) inodes)
          .putChar(4, (char) inodeMapBlocks)
          .putChar(6, (char) zoneMapBlocks)
          .putChar(8, (char) firstZone)
          .putChar(10, (char) zoneShift)
          .putInt(12, (int) maxSize)
          .putChar(16, (char) magic);
      Disk.put(data, version() == Version.V1 ? 2 : 20, version().pointerSize, zones);
    }
    storeState(data, state);
  }

  void storeState(ByteBuffer data, int newState) {
    data.order(order).putChar(magic == V3 ? 14 : 18, (char) newState);
  }

  /** Returns why these numbers cannot describe a volume, or null if they can. */
  @Nullable String flaw() {
    if (Integer.bitCount(blockSize) != 1 || blockSize < 1024) {
      return "the block size is " + blockSize;
    }
    if (zoneShift > MAX_ZONE_SHIFT) {
      return "a zone has 2^" + zoneShift + " blocks";
    }
    if (inodes == 0 || inodes >= Integer.MAX_VALUE || inodes >= inodeMapBlocks * bitsPerBlock()) {
      return inodes + " inodes do not go with an inode bitmap of " + inodeMapBlocks + " blocks";
    }
    if (zoneMapBlocks == 0) {
      return "there is no zone bitmap";
    }
    int mapBlocks = inodeMapBlocks + zoneMapBlocks;
    if (firstZone < zoneAfterTables(version(), blockSize, zoneShift, mapBlocks, inodes)) {
      return "the first data zone, " + firstZone + ", lies before the end of the inode table";
    }
    if (zones <= firstZone) {
      return "the volume ends at zone " + zones + ", before its data";
    }
    return null;
  }

  void requireSound() throws MintException {
    String flaw = flaw();
    if (flaw != null) {
      throw MintException.damaged("Minix superblock: " + flaw);
    }
  }

  Version version() {
    return magic == V3 ? Version.V3 : magic == V1_14 || magic == V1_30 ? Version.V1 : Version.V2;
  }

  /** Returns whether FreeMiNT's driver takes this magic number and byte order. */
  boolean isFreeMint() {
    return magic == V2_14 && order.equals(BIG_ENDIAN);
  }

  boolean hasUnknownFeatures() {
    return magic == V3 && (state & MANDATORY_FLAGS) != 0;
  }

  /**
   * Returns whether a missing {@link #CLEAN} bit means anything. MINIX 1 and 2 and early Linux have
   * no such bit, and mkfs.minix leaves it out on V3. MINIX 2 is known by its size limit.
   */
  boolean tracksState() {
    return magic == V1_30 || magic == V2_30 || (magic == V2_14 && maxSize == Integer.MAX_VALUE);
  }

  int zoneSize() {
    return blockSize << zoneShift;
  }

  long bitsPerBlock() {
    return blockSize * 8L;
  }

  long zoneMapBlock() {
    return (long) INODE_MAP_BLOCK + inodeMapBlocks;
  }

  long inodeTableBlock() {
    return zoneMapBlock() + zoneMapBlocks;
  }

  /** Returns a zone's bit in the zone bitmap. */
  long bitOf(long zone) {
    return zone - firstZone + 1;
  }

  long zoneOf(long bit) {
    return bit + firstZone - 1;
  }

  /** Returns the zone after the last that has a bit in the bitmap. */
  long mappedZones() {
    return Math.min(zones, zoneOf(zoneMapBlocks * bitsPerBlock()));
  }

  /** Returns the size above which an inode is damaged. */
  long largestFile() {
    long reach = Math.min(version().reach(blockSize), 1L << 32) * zoneSize();
    return Math.min(reach, Math.max(maxSize, Integer.MAX_VALUE));
  }

  /** Returns the size to which a file may grow, so that the volume's own system can read it. */
  long sizeLimit() {
    long stated = maxSize < (long) Inode.DIRECT * blockSize ? Integer.MAX_VALUE : maxSize;
    return Math.min(largestFile(), Math.min(stated, Integer.MAX_VALUE));
  }
}

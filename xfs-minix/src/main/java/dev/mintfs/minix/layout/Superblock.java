package dev.mintfs.minix.layout;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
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
public record Superblock(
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

  /** What a fault calls it. */
  public static final String PLACE = "superblock";

  public static final int V1_14 = 0x137F;
  public static final int V1_30 = 0x138F;
  public static final int V2_14 = 0x2468;
  public static final int V2_30 = 0x2478;
  public static final int V3 = 0x4D5A;

  public static final int CLEAN = 1;
  public static final int ERRORS = 2;

  public static final int INODE_MAP_BLOCK = 2;
  public static final int MAX_BLOCK_SIZE = 32 << 10;
  public static final int MAX_ZONE_SHIFT = 8;

  private static final int MANDATORY_FLAGS = 0xFF00;

  /** Returns a copy of the bytes that hold a drive's {@link Field}s; zeros if it is too small. */
  public static ByteBuffer read(Bio bio, Di di) throws IOException {
    ByteBuffer copy = ByteBuffer.allocate(Field.LENGTH);
    return di.sizeInBytes() < 2 * OFFSET
        ? copy
        : copy.put(0, view(bio.read(di, sector(di), unitSize(di))), 0, Field.LENGTH);
  }

  /** Returns the superblock in these bytes, sound or not, or null if there is no magic number. */
  public static @Nullable Superblock find(ByteBuffer data) {
    return find(data, 0);
  }

  /** Returns the superblock whose magic number these bytes have but for so many bits, or null. */
  public static @Nullable Superblock find(ByteBuffer data, int wrongBits) {
    // V3 keeps its size limit where the others keep their magic, so more than one can match.
    Superblock found = null;
    for (ByteOrder order : new ByteOrder[] {LITTLE_ENDIAN, BIG_ENDIAN}) {
      data.order(order);
      for (int magic : magics()) {
        if (Long.bitCount(Field.MAGIC.get(versionOf(magic), data) ^ magic) == wrongBits) {
          found = better(found, parse(magic, data));
        }
      }
    }
    return found;
  }

  static int[] magics() {
    return new int[] {V1_14, V1_30, V2_14, V2_30, V3};
  }

  /** Returns the logical sector of the unit that holds the superblock. */
  public static long sector(Di di) {
    return OFFSET / di.logicalSectorSize();
  }

  public static int unitSize(Di di) {
    return Math.max(OFFSET, di.logicalSectorSize());
  }

  /** Returns the superblock's bytes within its unit. */
  public static ByteBuffer view(Unit unit) {
    return unit.data().slice(OFFSET % unit.size(), OFFSET);
  }

  public static long ceilDiv(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }

  private static Superblock better(@Nullable Superblock first, Superblock second) {
    return first == null || (first.flaw() != null && second.flaw() == null) ? second : first;
  }

  /** Reads the bytes, in their buffer's order, as if they had this magic number. */
  public static Superblock parse(int magic, ByteBuffer data) {
    Version version = versionOf(magic);
    int blockSize = magic == V3 ? (int) Field.BLOCK_SIZE.get(version, data) : 1024;
    int zoneShift = (int) Field.ZONE_SHIFT.get(version, data);
    long inodes = Field.INODES.get(version, data);
    int inodeMapBlocks = (int) Field.INODE_MAP_BLOCKS.get(version, data);
    int zoneMapBlocks = (int) Field.ZONE_MAP_BLOCKS.get(version, data);
    long firstZone = Field.FIRST_ZONE.get(version, data);
    if (magic == V3 && firstZone == 0 && blockSize > 0 && zoneShift <= MAX_ZONE_SHIFT) {
      // Zero stands for a number too large for the field.
      firstZone =
          zoneAfterTables(version, blockSize, zoneShift, inodeMapBlocks + zoneMapBlocks, inodes);
    }
    return new Superblock(
        magic,
        data.order(),
        blockSize,
        zoneShift,
        inodes,
        Field.ZONES.get(version, data),
        inodeMapBlocks,
        zoneMapBlocks,
        firstZone,
        Field.MAX_SIZE.get(version, data),
        (int) Field.STATE.get(version, data));
  }

  private static Version versionOf(int magic) {
    return magic == V3 ? Version.V3 : magic == V1_14 || magic == V1_30 ? Version.V1 : Version.V2;
  }

  /** Returns the lowest zone that lies behind the bitmaps and the inode table. */
  public static long zoneAfterTables(
      Version version, int blockSize, int zoneShift, long mapBlocks, long inodes) {
    long blocks = INODE_MAP_BLOCK + mapBlocks + ceilDiv(inodes * version.inodeSize, blockSize);
    return ceilDiv(blocks, 1L << zoneShift);
  }

  public long zoneAfterTables() {
    return zoneAfterTables(version(), blockSize, zoneShift, inodeMapBlocks + zoneMapBlocks, inodes);
  }

  /** Writes all fields into bytes that are zero. */
  public void store(ByteBuffer data) {
    data.order(order);
    Version version = version();
    Field.INODES.put(version, data, inodes);
    Field.ZONES.put(version, data, zones);
    Field.INODE_MAP_BLOCKS.put(version, data, inodeMapBlocks);
    Field.ZONE_MAP_BLOCKS.put(version, data, zoneMapBlocks);
    Field.FIRST_ZONE.put(version, data, firstZone > 0xFFFF ? 0 : firstZone);
    Field.ZONE_SHIFT.put(version, data, zoneShift);
    Field.MAX_SIZE.put(version, data, maxSize);
    Field.MAGIC.put(version, data, magic);
    if (magic == V3) {
      Field.BLOCK_SIZE.put(version, data, blockSize);
    }
    storeState(data, state);
  }

  public void storeState(ByteBuffer data, int newState) {
    Field.STATE.put(version(), data.order(order), newState);
  }

  /** Returns why these numbers cannot describe a volume, or null if they can. */
  public @Nullable String flaw() {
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
    if (firstZone < zoneAfterTables()) {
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

  public Version version() {
    return versionOf(magic);
  }

  /** Returns whether FreeMiNT's driver takes this magic number and byte order. */
  public boolean isFreeMint() {
    return magic == V2_14 && order.equals(BIG_ENDIAN);
  }

  public void requireKnownFeatures() throws MintException {
    if (magic == V3 && (state & MANDATORY_FLAGS) != 0) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "the Minix V3 volume needs unknown features: flags 0x" + Integer.toHexString(state));
    }
  }

  /**
   * Returns whether a missing {@link #CLEAN} bit means anything. MINIX 1 and 2 and early Linux have
   * no such bit, and mkfs.minix leaves it out on V3. MINIX 2 is known by its size limit.
   */
  public boolean tracksState() {
    return magic == V1_30 || magic == V2_30 || (magic == V2_14 && maxSize == Integer.MAX_VALUE);
  }

  /** Returns whether the volume says that it was unmounted, so that no cut explains a fault. */
  public boolean isClean() {
    return (state & CLEAN) != 0;
  }

  /** The formatters of early Linux and ELKS start the inode bitmap's padding one bit early. */
  public boolean mayPadEarly() {
    return magic == V1_14;
  }

  public int zoneSize() {
    return blockSize << zoneShift;
  }

  public long bitsPerBlock() {
    return blockSize * 8L;
  }

  public long zoneMapBlock() {
    return (long) INODE_MAP_BLOCK + inodeMapBlocks;
  }

  public long inodeTableBlock() {
    return zoneMapBlock() + zoneMapBlocks;
  }

  /** Returns a zone's bit in the zone bitmap. */
  public long bitOf(long zone) {
    return zone - firstZone + 1;
  }

  public long zoneOf(long bit) {
    return bit + firstZone - 1;
  }

  /** Returns the zone after the last that has a bit in the bitmap. */
  public long mappedZones() {
    return Math.min(zones, zoneOf(zoneMapBlocks * bitsPerBlock()));
  }

  /** Returns the size above which an inode is damaged. */
  public long largestFile() {
    long reach = Math.min(version().reach(blockSize), 1L << 32) * zoneSize();
    return Math.min(reach, Math.max(maxSize, Integer.MAX_VALUE));
  }

  /** Returns the size to which a file may grow, so that the volume's own system can read it. */
  public long sizeLimit() {
    long stated = maxSize < (long) Inode.DIRECT * blockSize ? Integer.MAX_VALUE : maxSize;
    return Math.min(largestFile(), Math.min(stated, Integer.MAX_VALUE));
  }
}

package dev.mintfs.ext.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.MintException;
import java.nio.ByteBuffer;

/** A copy of a group's descriptor. */
public final class Descriptor {
  static final int NARROW = 32;
  public static final int WIDE = 64;

  public static final Field BLOCK_BITMAP = new Field(0x00, 4, 0x20);
  public static final Field INODE_BITMAP = new Field(0x04, 4, 0x24);
  public static final Field INODE_TABLE = new Field(0x08, 4, 0x28);
  public static final Field FREE_BLOCKS = new Field(0x0C, 2, 0x2C);
  public static final Field FREE_INODES = new Field(0x0E, 2, 0x2E);
  public static final Field DIRECTORIES = new Field(0x10, 2, 0x30);
  public static final Field FLAGS = new Field(0x12, 2);
  public static final Field BLOCK_BITMAP_SUM = new Field(0x18, 2, 0x38);
  public static final Field INODE_BITMAP_SUM = new Field(0x1A, 2, 0x3A);

  /** The slots at the end of the inode table that were never used, and may hold anything. */
  public static final Field UNUSED_INODES = new Field(0x1C, 2, 0x32);

  // Flags. They count only where descriptors have checksums.
  public static final int NO_INODE_BITMAP = 1;
  public static final int NO_BLOCK_BITMAP = 2;
  public static final int TABLE_ZEROED = 4;

  private static final int CHECKSUM_AT = 0x1E;

  public final int group;
  final ByteBuffer data;
  private final VolumeIo io;

  /** Makes one that is all zeros. */
  public Descriptor(VolumeIo io, int group) {
    this.io = io;
    this.group = group;
    data = ByteBuffer.allocate(io.geometry.descriptorSize).order(io.order);
  }

  public long get(Field field) {
    return field.get(data, isWide());
  }

  public void set(Field field, long value) {
    field.set(data, isWide(), value);
  }

  public boolean has(int flag) {
    return io.hasGroupChecksums && (get(FLAGS) & flag) != 0;
  }

  public void clear(int flag) {
    set(FLAGS, get(FLAGS) & ~flag);
  }

  /** Returns whether a field holds as much of a bitmap's checksum as it has room for. */
  public boolean holds(Field field, int sum) {
    return get(field) == (isWide() ? Integer.toUnsignedLong(sum) : sum & 0xFFFF);
  }

  /** Returns how many slots of the inode table have been initialised. */
  public int usedSlots() {
    long unused = io.hasGroupChecksums ? get(UNUSED_INODES) : 0;
    return has(NO_INODE_BITMAP) ? 0 : (int) Math.max(0, io.geometry.inodesPerGroup - unused);
  }

  public boolean hasBadChecksum() {
    return io.hasGroupChecksums && data.getChar(CHECKSUM_AT) != checksum();
  }

  /** Returns whether the bitmaps and the table lie where they can. */
  public boolean hasPossiblePlaces() {
    return isPossible(get(BLOCK_BITMAP), 1)
        && isPossible(get(INODE_BITMAP), 1)
        && isPossible(get(INODE_TABLE), io.geometry.tableBlocks);
  }

  public boolean isSound() {
    return hasPossiblePlaces() && !hasBadChecksum();
  }

  /** Says why it is not sound. */
  public String problem() {
    return hasPossiblePlaces()
        ? "the descriptor has a bad checksum"
        : "the descriptor puts a bitmap or the inode table where it cannot be";
  }

  public MintException damaged(String problem) {
    return MintException.damaged("group " + group + ": " + problem);
  }

  void seal() {
    if (io.hasGroupChecksums) {
      data.putChar(CHECKSUM_AT, checksum());
    }
  }

  private boolean isWide() {
    return data.capacity() > NARROW;
  }

  private boolean isPossible(long start, int length) {
    Geometry geometry = io.geometry;
    boolean anywhere = io.has(FeatureFlag.FLEX_BG);
    long first = Math.max(geometry.descriptorsAt(0) + 1, anywhere ? 0 : geometry.startOf(group));
    return start >= first && start <= (anywhere ? geometry.blocks : geometry.endOf(group)) - length;
  }

  private char checksum() {
    int size = data.capacity();
    if (io.hasChecksums) {
      return (char) new Crc(io.seed).word(group).without(data, 0, CHECKSUM_AT, 2, size).value();
    }
    ByteBuffer start = ByteBuffer.allocate(Superblock.TEXT + 4).order(LITTLE_ENDIAN);
    start.put(io.superblock.bytes(Superblock.UUID_AT)).putInt(group);
    int sum = Crc.crc16(0xFFFF, start, 0, start.capacity());
    return (char) Crc.crc16(Crc.crc16(sum, data, 0, CHECKSUM_AT), data, CHECKSUM_AT + 2, size);
  }
}

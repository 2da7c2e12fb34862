package dev.mintfs.ext.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A copy of an inode's bytes. {@link InodeTable} reads and stores it. */
public final class Inode {
  // The numbers that have a fixed job.
  public static final long BAD_BLOCKS = 1;
  public static final long ROOT = 2;
  public static final long RESIZE = 7;
  public static final long JOURNAL = 8;

  // Flags.
  public static final int IMMUTABLE = 0x10;
  public static final int APPEND_ONLY = 0x20;
  public static final int ENCRYPTED = 0x800;
  public static final int INDEXED = 0x1000;
  public static final int EXTENTS = 0x80000;
  public static final int VERITY = 0x100000;
  public static final int XATTR_VALUE = 0x200000;
  public static final int INLINE = 0x10000000;
  public static final int CASEFOLDED = 0x40000000;

  /** The block count is in blocks, and not in sectors. */
  private static final int HUGE = 0x40000;

  /** Where the map lies: pointers, the root of the extents, a short link or inline data. */
  public static final int MAP_AT = 0x28;

  public static final int MAP_SIZE = 60;

  /** Where the resize inode has its only pointer, that of depth 2. */
  public static final int RESIZE_TABLE_AT = MAP_AT + 13 * 4;

  public static final int MAX_LINKS = 65000;

  /** The bytes of fixed fields that a new inode has beyond the first 128, if it is larger. */
  public static final int EXTRA_SIZE = 32;

  private static final int MODE_AT = 0x00;
  private static final int SIZE_AT = 0x04;
  private static final int DELETED_AT = 0x14;
  private static final int LINKS_AT = 0x1A;
  private static final int SECTORS_AT = 0x1C;
  private static final int FLAGS_AT = 0x20;
  private static final int GENERATION_AT = 0x64;
  private static final int XATTRS_AT = 0x68;
  private static final int SIZE_HIGH_AT = 0x6C;
  private static final int SECTORS_HIGH_AT = 0x74;
  private static final int XATTRS_HIGH_AT = 0x76;
  private static final int SUM_AT = 0x7C;
  private static final int EXTRA_SIZE_AT = 0x80;
  private static final int SUM_HIGH_AT = 0x82;
  private static final int TYPE_MASK = 0170000;
  private static final int SECTOR = 512;

  public final long number;
  public final ByteBuffer data;
  private final VolumeIo io;

  /** Makes one that is all zeros. */
  Inode(VolumeIo io, long number) {
    this.io = io;
    this.number = number;
    data = ByteBuffer.allocate(io.geometry.inodeSize).order(io.order);
  }

  /** Makes one with a mode, one link, the fields of a large inode, and nothing else. */
  public static Inode fresh(VolumeIo io, long number, int mode) {
    Inode inode = new Inode(io, number);
    inode.setMode(mode);
    inode.setLinks(1);
    if (inode.isLarge()) {
      inode.data.putChar(EXTRA_SIZE_AT, (char) EXTRA_SIZE);
    }
    return inode;
  }

  /** Returns the type and the permissions. */
  public int mode() {
    return data.getChar(MODE_AT);
  }

  public void setMode(int mode) {
    data.putChar(MODE_AT, (char) mode);
  }

  public boolean is(NodeType type) {
    return (mode() & TYPE_MASK) == type.modeBits();
  }

  public boolean isDirectory() {
    return is(NodeType.DIRECTORY);
  }

  public NodeType type() throws MintException {
    NodeType type = NodeType.ofMode(mode()).orElse(null);
    if (type == null) {
      throw damaged("the mode " + Integer.toOctalString(mode()) + " has no type");
    }
    return type;
  }

  public int links() {
    return data.getChar(LINKS_AT);
  }

  public void setLinks(int links) {
    data.putChar(LINKS_AT, (char) links);
  }

  public long size() {
    boolean wide = is(NodeType.FILE) || (isDirectory() && io.has(FeatureFlag.LARGE_DIR));
    return unsigned(SIZE_AT) | (wide ? unsigned(SIZE_HIGH_AT) << 32 : 0);
  }

  public void setSize(long size) {
    data.putInt(SIZE_AT, (int) size).putInt(SIZE_HIGH_AT, (int) (size >>> 32));
  }

  /** Returns the time of the deletion, or on the list of orphans the next of them. */
  public long deleted() {
    return unsigned(DELETED_AT);
  }

  public void setDeleted(long value) {
    data.putInt(DELETED_AT, (int) value);
  }

  public boolean has(int flag) {
    return (data.getInt(FLAGS_AT) & flag) != 0;
  }

  public void set(int flag, boolean on) {
    int flags = data.getInt(FLAGS_AT);
    data.putInt(FLAGS_AT, on ? flags | flag : flags & ~flag);
  }

  public int generation() {
    return data.getInt(GENERATION_AT);
  }

  public void setGeneration(int generation) {
    data.putInt(GENERATION_AT, generation);
  }

  /** Returns the bytes of all its blocks: data, map and extended attributes. */
  public long allocated() {
    if (!io.has(FeatureFlag.HUGE_FILE)) {
      return unsigned(SECTORS_AT) * SECTOR;
    }
    long count = unsigned(SECTORS_AT) | ((long) data.getChar(SECTORS_HIGH_AT) << 32);
    return has(HUGE) ? Math.min(count, io.geometry.blocks) * io.blockSize : count * SECTOR;
  }

  public void setAllocated(long bytes) throws MintException {
    long sectors = Math.max(0, bytes) / SECTOR;
    if (io.has(FeatureFlag.HUGE_FILE)) {
      data.putChar(SECTORS_HIGH_AT, (char) (sectors >>> 32));
      set(HUGE, false);
    } else if (sectors >>> 32 != 0) {
      throw new MintException(ErrorCode.EFBIG, "file too large: without huge_file, 2 TiB is all");
    }
    data.putInt(SECTORS_AT, (int) sectors);
  }

  /** Returns the block of extended attributes, or 0. */
  public long xattrBlock() {
    long high = io.has(FeatureFlag.BITS_64) ? data.getChar(XATTRS_HIGH_AT) : 0;
    return unsigned(XATTRS_AT) | (high << 32);
  }

  public void setXattrBlock(long block) {
    data.putInt(XATTRS_AT, (int) block).putChar(XATTRS_HIGH_AT, (char) (block >>> 32));
  }

  /** Returns whether it is a link whose target lies in place of the map. Only the size tells. */
  public boolean isShortLink() {
    return is(NodeType.SYMLINK) && size() < MAP_SIZE;
  }

  /** Returns whether the map's bytes lead to blocks. */
  public boolean hasMap() {
    return !has(INLINE)
        && (is(NodeType.FILE) || isDirectory() || (is(NodeType.SYMLINK) && !isShortLink()));
  }

  public void clearMap() {
    Arrays.fill(data.array(), MAP_AT, MAP_AT + MAP_SIZE, (byte) 0);
  }

  /** Returns where the fixed fields end, and extended attributes may start. */
  public int fieldsEnd() {
    return Geometry.OLD_INODE_SIZE + (isLarge() ? data.getChar(EXTRA_SIZE_AT) : 0);
  }

  /** Starts the checksum of one of its blocks, or its own. */
  public Crc startSum() {
    return new Crc(io.seed).word((int) number).word(generation());
  }

  public boolean hasBadChecksum() {
    if (!io.hasChecksums) {
      return false;
    }
    int sum = checksum();
    return data.getChar(SUM_AT) != (char) sum
        || (hasWideSum() && data.getChar(SUM_HIGH_AT) != sum >>> 16);
  }

  public MintException damaged(String problem) {
    return MintException.damaged("inode " + number + ": " + problem);
  }

  /** Refuses to show the contents if they are ciphertext. */
  public void requirePlain() throws MintException {
    if (has(ENCRYPTED) && io.has(FeatureFlag.ENCRYPT)) {
      throw new MintException(
          ErrorCode.ENOSYS, "it is encrypted (feature encrypt), and only Linux can use the key");
    }
  }

  /** Refuses a change of an inode that has one of these flags. */
  public void requireNone(int flags) throws MintException {
    if (has(flags)) {
      String flag = has(IMMUTABLE) ? "immutable" : "append-only";
      throw new MintException(ErrorCode.EPERM, "inode " + number + " is marked as " + flag);
    }
  }

  void seal() {
    if (io.hasChecksums) {
      int sum = checksum();
      data.putChar(SUM_AT, (char) sum);
      if (hasWideSum()) {
        data.putChar(SUM_HIGH_AT, (char) (sum >>> 16));
      }
    }
  }

  private boolean isLarge() {
    return data.capacity() > Geometry.OLD_INODE_SIZE;
  }

  private boolean hasWideSum() {
    return fieldsEnd() >= SUM_HIGH_AT + 2;
  }

  private int checksum() {
    Crc crc = startSum().without(data, 0, SUM_AT, 2, Geometry.OLD_INODE_SIZE);
    int width = hasWideSum() ? 2 : 0;
    return isLarge()
        ? crc.without(data, Geometry.OLD_INODE_SIZE, SUM_HIGH_AT, width, data.capacity()).value()
        : crc.value();
  }

  private long unsigned(int at) {
    return Integer.toUnsignedLong(data.getInt(at));
  }
}

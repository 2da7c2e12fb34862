package dev.mintfs.ext.layout;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The two places for extended attributes: the end of a large inode, and a block that inodes can
 * share. In both, entries grow from the start and values from the end.
 */
public final class XattrArea {
  private static final int MAGIC = 0xEA020000;
  private static final int MAX_VALUE = 1 << 24;

  // The header of a block.
  private static final int USERS_AT = 4;
  private static final int BLOCKS_AT = 8;
  private static final int HASH_AT = 12;
  private static final int SUM_AT = 16;
  private static final int BLOCK_HEADER = 32;

  /** The zeros after the last entry. */
  private static final int END = 4;

  private XattrArea() {}

  /** Returns the bytes that attributes can take in an inode whose fixed fields end there. */
  public static int roomInInode(int inodeSize, int fieldsEnd) {
    return fieldsEnd == Geometry.OLD_INODE_SIZE ? 0 : Math.max(0, inodeSize - fieldsEnd - 4 - END);
  }

  public static int roomIn(Inode inode) {
    return roomInInode(inode.data.capacity(), inode.fieldsEnd());
  }

  public static int roomInBlock(int blockSize) {
    return blockSize - BLOCK_HEADER - END;
  }

  public static int footprint(List<Xattr> xattrs) {
    int bytes = 0;
    for (Xattr xattr : xattrs) {
      bytes += xattr.footprint();
    }
    return bytes;
  }

  public static List<Xattr> readInode(Inode inode) throws MintException {
    int start = inode.fieldsEnd();
    return roomIn(inode) == 0 || inode.data.getInt(start) != MAGIC
        ? new ArrayList<>()
        : parse(inode, inode.data, start + 4, start + 4);
  }

  /** Replaces those in an inode by some that fit. The caller stores it. */
  public static void writeInode(Inode inode, List<Xattr> xattrs) throws MintException {
    requireOwnValues(inode, xattrs);
    int start = inode.fieldsEnd();
    if (roomIn(inode) > 0) {
      Arrays.fill(inode.data.array(), start, inode.data.capacity(), (byte) 0);
    }
    if (!xattrs.isEmpty()) {
      inode.data.putInt(start, MAGIC);
      pack(xattrs, inode.data, start + 4, start + 4);
    }
  }

  /**
   * A volume that may keep values in inodes is only read, so to a writer such an entry is damage.
   */
  public static void requireOwnValues(Inode inode, List<Xattr> xattrs) throws MintException {
    for (Xattr xattr : xattrs) {
      if (xattr.valueInode != 0) {
        throw inode.damaged("an extended attribute leads to inode " + xattr.valueInode);
      }
    }
  }

  /** Returns a copy of an inode's block, which it has. */
  public static ByteBuffer block(VolumeIo io, Inode inode) throws IOException {
    long number = inode.xattrBlock();
    io.requireInside(inode, number, 1);
    ByteBuffer data = io.copy(number);
    if (data.getInt(0) != MAGIC || data.getInt(BLOCKS_AT) != 1 || users(data) < 1) {
      throw inode.damaged("block " + number + " holds no extended attributes");
    }
    if (io.verifiesBlocks() && hasBadChecksum(io, number, data)) {
      throw inode.damaged("its extended attributes in block " + number + " have a bad checksum");
    }
    return data;
  }

  public static List<Xattr> readBlock(VolumeIo io, Inode inode) throws IOException {
    return inode.xattrBlock() == 0
        ? new ArrayList<>()
        : parse(inode, block(io, inode), BLOCK_HEADER, 0);
  }

  /** Writes some that fit to a block that only one inode has. */
  public static void writeBlock(VolumeIo io, long number, List<Xattr> xattrs) throws IOException {
    xattrs.sort(Xattr::compareName);
    ByteBuffer data = io.newBlock().putInt(0, MAGIC).putInt(BLOCKS_AT, 1);
    data.putInt(HASH_AT, pack(xattrs, data, BLOCK_HEADER, 0));
    storeBlock(io, number, data, 1, WriteOrder.DATA);
  }

  /** Returns how many inodes share a block. */
  public static int users(ByteBuffer block) {
    return block.getInt(USERS_AT);
  }

  /** Stores a block with a count of its users. Count and checksum lie in one sector. */
  public static void storeBlock(VolumeIo io, long number, ByteBuffer data, int users, int rank)
      throws IOException {
    data.putInt(USERS_AT, users);
    if (io.hasChecksums) {
      data.putInt(SUM_AT, checksum(io, number, data));
    }
    io.write(number, data, rank);
  }

  public static boolean hasBadChecksum(VolumeIo io, long number, ByteBuffer data) {
    return io.hasChecksums && data.getInt(SUM_AT) != checksum(io, number, data);
  }

  private static int checksum(VolumeIo io, long number, ByteBuffer data) {
    return new Crc(io.seed).number(number).without(data, 0, SUM_AT, 4, data.capacity()).value();
  }

  /** The offsets of values count from {@code base}. */
  private static List<Xattr> parse(Inode inode, ByteBuffer data, int first, int base)
      throws MintException {
    List<Xattr> xattrs = new ArrayList<>();
    byte[] bytes = new byte[data.capacity()];
    data.get(0, bytes);
    long values = 0;
    for (int at = first; data.getInt(at) != 0; ) {
      int nameAt = at + Xattr.HEADER;
      int nameLength = Byte.toUnsignedInt(bytes[at]);
      int next = nameAt + Xattr.padded(nameLength);
      if (next + END > bytes.length) {
        throw inode.damaged("its list of extended attributes has no end");
      }
      long valueInode = Integer.toUnsignedLong(data.getInt(at + 4));
      int size = data.getInt(at + 8);
      int here = valueInode == 0 ? size : 0;
      int from = here == 0 ? bytes.length : base + data.getChar(at + 2);
      values += here;
      // Entries may share a value, but not so often that the copies would fill the heap.
      if (size < 0
          || size > MAX_VALUE
          || from + here > bytes.length
          || values > 16L * bytes.length) {
        throw inode.damaged("the value of an extended attribute is out of place");
      }
      xattrs.add(
          new Xattr(
              Byte.toUnsignedInt(bytes[at + 1]),
              Arrays.copyOfRange(bytes, nameAt, nameAt + nameLength),
              Arrays.copyOfRange(bytes, from, from + here),
              valueInode,
              size));
      at = next;
    }
    return xattrs;
  }

  /** Returns the hash of them all. Only entries in a block store their own. */
  private static int pack(List<Xattr> xattrs, ByteBuffer data, int first, int base) {
    int at = first;
    int valueAt = data.capacity();
    int all = 0;
    for (Xattr xattr : xattrs) {
      valueAt -= Xattr.padded(xattr.size);
      int hash = base == 0 ? xattr.hash() : 0;
      data.put(at, (byte) xattr.name.length).put(at + 1, (byte) xattr.prefix);
      data.putChar(at + 2, (char) (valueAt - base)).putInt(at + 8, xattr.size);
      data.putInt(at + 12, hash).put(at + Xattr.HEADER, xattr.name).put(valueAt, xattr.value);
      at += Xattr.HEADER + Xattr.padded(xattr.name.length);
      all = Integer.rotateLeft(all, 16) ^ hash;
    }
    return all;
  }
}

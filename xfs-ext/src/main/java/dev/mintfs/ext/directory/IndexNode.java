package dev.mintfs.ext.directory;

import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block of a directory's index: the root behind the dots, or a node within an empty record. Its
 * slots each have a hash and a block of the directory; in place of its hash, the first has the
 * limit and the count of them all. An odd hash says that names with the even one go on from the
 * slot before.
 */
final class IndexNode {
  static final int ROOT_START = 32;
  static final int NODE_START = 8;
  static final int SLOT = 8;

  private static final int DOT_DOT_AT = 12;
  private static final int INFO_AT = 24;
  private static final int VERSION_AT = 28;
  private static final int INFO_LENGTH_AT = 29;
  private static final int DEPTH_AT = 30;

  /** Where it lies in the directory. */
  final long index;

  final ByteBuffer data;
  final int start;

  IndexNode(long index, ByteBuffer data) {
    this.index = index;
    this.data = data;
    start = index == 0 ? ROOT_START : NODE_START;
  }

  /** Makes a root over one leaf. */
  static IndexNode newRoot(VolumeIo io, Inode directory, long parent, int version, long leaf) {
    ByteBuffer data = io.newBlock();
    new Leaf(io, directory, 0, data, io.blockSize)
        .pack(
            List.of(Entry.dots(1, directory.number), Entry.dots(2, parent)),
            0,
            io.blockSize,
            io.blockSize);
    data.put(VERSION_AT, (byte) version).put(INFO_LENGTH_AT, (byte) (ROOT_START - INFO_AT));
    IndexNode root = new IndexNode(0, data);
    data.putChar(ROOT_START, (char) root.properLimit(io));
    root.setCount(1);
    root.setChild(0, leaf);
    return root;
  }

  /** Returns where the slots start in what looks like a block of the index, and otherwise 0. */
  static int startIn(Inode directory, ByteBuffer data) {
    if (!directory.has(Inode.INDEXED)) {
      return 0;
    }
    if (data.getInt(0) == 0 && Leaf.lengthAt(data, 0) == data.limit()) {
      return NODE_START;
    }
    boolean root =
        Leaf.lengthAt(data, 0) == DOT_DOT_AT
            && Leaf.lengthAt(data, DOT_DOT_AT) == data.limit() - DOT_DOT_AT;
    return root ? ROOT_START : 0;
  }

  /** Enters the checksum, which follows the last possible slot. */
  static void seal(Inode directory, ByteBuffer data) {
    data.putInt(data.limit() - 4, sum(directory, data));
  }

  private static int sum(Inode directory, ByteBuffer data) {
    int start = startIn(directory, data);
    int tail = data.limit() - SLOT;
    int used = Math.min(tail, start + SLOT * data.getChar(start + 2));
    return directory.startSum().bytes(data, 0, used).bytes(data, tail, tail + 4).word(0).value();
  }

  /** Returns a new node with the slots from one on. */
  IndexNode upperPart(VolumeIo io, Inode directory, int from) {
    IndexNode node = new IndexNode(-1, io.newBlock());
    new Leaf(io, directory, 0, node.data, io.blockSize).setLength(0, io.blockSize);
    node.data.put(NODE_START, data, offsetOf(from), SLOT * (count() - from));
    node.data.putChar(NODE_START, (char) node.properLimit(io));
    node.setCount(count() - from);
    return node;
  }

  /** Says what is wrong with the block's own fields; null if nothing is. */
  @Nullable String problem(VolumeIo io, Inode directory) {
    if (startIn(directory, data) != start
        || data.getChar(start) != properLimit(io)
        || count() < 1
        || count() > properLimit(io)) {
      return "is no block of the index";
    }
    if (io.verifiesBlocks() && data.getInt(data.limit() - 4) != sum(directory, data)) {
      return "has a bad checksum";
    }
    boolean known =
        index != 0
            || (data.getInt(INFO_AT) == 0
                && data.get(INFO_LENGTH_AT) == ROOT_START - INFO_AT
                && version() <= NameHash.TEA
                && depth() <= maxDepth(io));
    return known ? null : "has an index of an unknown kind";
  }

  /** Returns the most levels of nodes between the root and the leaves. */
  static int maxDepth(VolumeIo io) {
    return io.has(FeatureFlag.LARGE_DIR) ? 2 : 1;
  }

  int version() {
    return Byte.toUnsignedInt(data.get(VERSION_AT));
  }

  int depth() {
    return Byte.toUnsignedInt(data.get(DEPTH_AT));
  }

  /** Makes this root one level higher, over a single node. */
  void raiseOver(long node) {
    data.put(DEPTH_AT, (byte) (depth() + 1));
    setCount(1);
    setChild(0, node);
  }

  int count() {
    return data.getChar(start + 2);
  }

  void setCount(int count) {
    data.putChar(start + 2, (char) count);
  }

  boolean isFull() {
    return count() == data.getChar(start);
  }

  /** Returns the hash of a slot other than the first. */
  long hash(int slot) {
    return Integer.toUnsignedLong(data.getInt(offsetOf(slot)));
  }

  long child(int slot) {
    return data.getInt(offsetOf(slot) + 4) & 0x0FFFFFFF;
  }

  /** Returns the last slot whose hash is not above this one. */
  int search(long hash) {
    int above = 1;
    for (int end = count(); above < end; ) {
      int middle = (above + end) >>> 1;
      if (hash(middle) <= hash) {
        above = middle + 1;
      } else {
        end = middle;
      }
    }
    return above - 1;
  }

  /** Adds a slot other than the first. */
  void insert(int slot, long hash, long child) {
    int at = offsetOf(slot);
    data.put(at + SLOT, data, at, offsetOf(count()) - at);
    data.putInt(at, (int) hash);
    setChild(slot, child);
    setCount(count() + 1);
  }

  /** Takes out a slot other than the first. */
  void remove(int slot) {
    int next = offsetOf(slot + 1);
    data.put(next - SLOT, data, next, offsetOf(count()) - next);
    setCount(count() - 1);
  }

  int offsetOf(int slot) {
    return start + SLOT * slot;
  }

  private void setChild(int slot, long child) {
    data.putInt(offsetOf(slot) + 4, (int) child);
  }

  private int properLimit(VolumeIo io) {
    return (io.blockSize - start) / SLOT - (io.hasChecksums ? 1 : 0);
  }
}

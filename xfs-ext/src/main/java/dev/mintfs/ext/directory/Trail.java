package dev.mintfs.ext.directory;

import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import java.io.IOException;

/** A way from the root of an index down to a leaf, which can move on to the next leaf. */
public final class Trail {
  private final VolumeIo io;
  private final DirectoryBlocks blocks;
  private final Inode directory;

  /** The hash in use. */
  public final int version;

  /** The level of the nodes that lead to leaves. That of the root is 0. */
  public final int depth;

  /** The hash for which it set out. */
  final long sought;

  // By level: the node and its slot. One level further come the leaf, and each one's hashes.
  private final long[] nodes;
  final int[] slots;
  private final long[] lows;
  private final long[] highs;

  /** Bounds a walk through an index that leads to one node again and again. */
  private long stepsLeft;

  /** Goes to the first leaf that can have a hash. */
  Trail(VolumeIo io, DirectoryBlocks blocks, Inode directory, long hash) throws IOException {
    this(io, blocks, directory, peek(io, blocks, directory, 0), hash);
  }

  private Trail(VolumeIo io, DirectoryBlocks blocks, Inode directory, IndexNode root, long hash)
      throws IOException {
    this.io = io;
    this.blocks = blocks;
    this.directory = directory;
    sought = hash;
    version = root.version();
    depth = root.depth();
    nodes = new long[depth + 2];
    slots = new int[depth + 1];
    lows = new long[depth + 2];
    highs = new long[depth + 2];
    highs[0] = NameHash.END;
    stepsLeft = 2 * blocks.count(directory);
    descend(0, root, root.search(hash), hash);
  }

  /** Goes to the first leaf that can have a name. */
  static Trail to(
      VolumeIo io, DirectoryBlocks blocks, Inode directory, NameHash hashes, byte[] name)
      throws IOException {
    IndexNode root = peek(io, blocks, directory, 0);
    return new Trail(io, blocks, directory, root, hashes.of(root.version(), name));
  }

  public long leaf() {
    return nodes[depth + 1];
  }

  /** Returns whether a hash belongs in the leaf. */
  public boolean covers(long hash) {
    return hash >= (lows[depth + 1] & ~1) && hash < highs[depth + 1];
  }

  /** Returns whether the next leaf may go on with the last hash of this one. */
  boolean continues() {
    return (highs[depth + 1] & 1) != 0;
  }

  /** Goes to the next leaf, and returns whether there is one. */
  public boolean advance() throws IOException {
    for (int level = depth; level >= 0; level--) {
      IndexNode node = peek(nodes[level]);
      int slot = slots[level] + 1;
      // A cut in the middle of a split can leave slots that belong to the next node.
      if (slot < node.count() && !(io.wasCut && node.hash(slot) >= highs[level])) {
        if (--stepsLeft < 0) {
          throw directory.damaged("its index has a loop");
        }
        descend(level, node, slot, -1);
        return true;
      }
    }
    return false;
  }

  /** Returns a copy of the node at a level. */
  IndexNode node(int level) throws IOException {
    return new IndexNode(
        nodes[level], io.newBlock().put(0, peek(nodes[level]).data, 0, io.blockSize));
  }

  /** Returns the node at a level, or one level further the leaf. */
  public long blockAt(int level) {
    return nodes[level];
  }

  /** Returns the hash at which the range of that block starts. */
  public long lowOf(int level) {
    return lows[level];
  }

  /** Returns the hash at which it ends. */
  public long highOf(int level) {
    return highs[level];
  }

  private void descend(int level, IndexNode node, int slot, long hash) throws IOException {
    for (; ; level++) {
      slots[level] = slot;
      nodes[level + 1] = node.child(slot);
      lows[level + 1] = slot == 0 ? lows[level] : node.hash(slot);
      highs[level + 1] =
          slot + 1 < node.count() ? Math.min(highs[level], node.hash(slot + 1)) : highs[level];
      if (nodes[level + 1] == 0
          || lows[level + 1] < lows[level]
          || lows[level + 1] > highs[level + 1]) {
        throw directory.damaged("directory block " + node.index + " has slots out of order");
      }
      if (level == depth) {
        return;
      }
      node = peek(nodes[level + 1]);
      slot = node.search(hash);
    }
  }

  private IndexNode peek(long index) throws IOException {
    return peek(io, blocks, directory, index);
  }

  private static IndexNode peek(VolumeIo io, DirectoryBlocks blocks, Inode directory, long index)
      throws IOException {
    IndexNode node = new IndexNode(index, io.read(blocks.placeOf(directory, index)));
    String problem = node.problem(io, directory);
    if (problem != null) {
      throw directory.damaged("directory block " + index + " " + problem);
    }
    return node;
  }
}

package dev.mintfs.ext.space;

import dev.mintfs.ext.layout.Inode;
import dev.mintfs.parts.Run;
import java.io.IOException;

/**
 * Packs a tree of extents from left to right, and from its leaves up.
 *
 * <p>e2fsck offers to rebuild a tree as soon as one level, taken together, has little more than a
 * node's worth of free entries. Two splits cause that, and avoiding it at each write would move
 * half the tree. So it is mended afterwards, in steps that each leave a sound tree.
 */
final class ExtentPacker {
  private final ExtentTree tree;
  private final Allocator allocator;

  ExtentPacker(ExtentTree tree, Allocator allocator) {
    this.tree = tree;
    this.allocator = allocator;
  }

  /** Returns whether the nodes at a depth below the root's could be fewer. */
  boolean isSparse(Inode inode, int depth) throws IOException {
    long free = 0;
    for (long index = 0; index < ExtentNode.END; ) {
      ExtentNode node = nodeAt(inode, depth, index);
      free += node.capacity() - node.count();
      if (free >= node.capacity()) {
        return true;
      }
      index = node.high;
    }
    return false;
  }

  /**
   * Gives the node at a depth and an index entries of the next, as one operation. Returns the index
   * at which to go on, or {@link ExtentNode#END}. The caller stores the inode.
   */
  long fill(Inode inode, int depth, long index) throws IOException {
    ExtentNode node = nodeAt(inode, depth, index);
    int room = node.capacity() - node.count();
    if (room == 0 || node.high == ExtentNode.END) {
      return node.high;
    }
    ExtentNode root = ExtentTree.own(inode, ExtentTree.root(inode));
    ExtentNode moved = ExtentNode.empty(room, depth);
    change(inode, root, depth, node.high, moved, false);
    change(inode, root, depth, index, moved, true);
    tree.lower(inode, root).copyTo(inode.data, Inode.MAP_AT);
    return depth < ExtentTree.depthOf(inode) ? index : ExtentNode.END;
  }

  private ExtentNode nodeAt(Inode inode, int depth, long index) throws IOException {
    ExtentNode node = ExtentTree.own(inode, ExtentTree.root(inode));
    while (node.depth() > depth) {
      node = ExtentTree.own(inode, tree.child(inode, node, Math.max(0, node.search(index))));
    }
    return node;
  }

  /** Appends {@code moved} to the node at a depth and an index, or fills it from that node. */
  private void change(
      Inode inode, ExtentNode node, int depth, long index, ExtentNode moved, boolean append)
      throws IOException {
    if (node.depth() == depth) {
      if (append) {
        node.takeFrom(moved);
      } else {
        moved.takeFrom(node);
      }
      return;
    }
    int at = Math.max(0, node.search(index));
    ExtentNode child = ExtentTree.own(inode, tree.child(inode, node, at));
    change(inode, child, depth, index, moved, append);
    if (child.count() > 0) {
      node.setChild(at, child.key(0), tree.store(inode, child));
    } else {
      allocator.releaseBlocks(inode, new Run(child.block, 1));
      node.remove(at);
    }
  }
}

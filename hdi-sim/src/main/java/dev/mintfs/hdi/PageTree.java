package dev.mintfs.hdi;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Sparse bytes in a radix tree of pages. Not thread-safe.
 *
 * <p>Trees share nodes. A tree changes in place only those that carry its own mark, and copies any
 * other on the way to a page; so a fork costs no more than a new mark for each side.
 */
final class PageTree {
  private static final int PAGE_BITS = 12;
  private static final int PAGE = 1 << PAGE_BITS;
  private static final int FAN_BITS = 6;
  private static final int FAN = 1 << FAN_BITS;
  private static final byte[] ZEROS = new byte[PAGE];
  private static final Node[] NO_CHILDREN = {};

  /** Levels of nodes above the pages. */
  private final int height;

  private @Nullable Node root;
  private Object mark = new Object();

  PageTree(long bytes) {
    int bits = Long.SIZE - Long.numberOfLeadingZeros(bytes >>> PAGE_BITS);
    height = (bits + FAN_BITS - 1) / FAN_BITS;
  }

  private PageTree(int height, @Nullable Node root) {
    this.height = height;
    this.root = root;
  }

  /** Returns an independent tree with the same contents. */
  PageTree fork() {
    mark = new Object();
    return new PageTree(height, root);
  }

  void read(long position, ByteBuffer buffer) {
    while (buffer.hasRemaining()) {
      int offset = (int) position & (PAGE - 1);
      int length = Math.min(buffer.remaining(), PAGE - offset);
      buffer.put(page(position), offset, length);
      position += length;
    }
  }

  void write(long position, ByteBuffer buffer) {
    while (buffer.hasRemaining()) {
      int offset = (int) position & (PAGE - 1);
      int length = Math.min(buffer.remaining(), PAGE - offset);
      // Skipping what is already there keeps zeros sparse and unchanged pages shared.
      ByteBuffer old = ByteBuffer.wrap(page(position), offset, length);
      if (buffer.slice(buffer.position(), length).equals(old)) {
        buffer.position(buffer.position() + length);
      } else {
        buffer.get(ownPage(position), offset, length);
      }
      position += length;
    }
  }

  private byte[] page(long position) {
    Node node = root;
    for (int level = height; level > 0 && node != null; level--) {
      node = node.children[slot(position, level)];
    }
    return node == null ? ZEROS : node.bytes;
  }

  private byte[] ownPage(long position) {
    Node node = own(root, height);
    root = node;
    for (int level = height; level > 0; level--) {
      int slot = slot(position, level);
      Node child = own(node.children[slot], level - 1);
      node.children[slot] = child;
      node = child;
    }
    return node.bytes;
  }

  private Node own(@Nullable Node node, int level) {
    if (node != null && node.mark == mark) {
      return node;
    }
    return level == 0
        ? new Node(mark, NO_CHILDREN, node == null ? new byte[PAGE] : node.bytes.clone())
        : new Node(mark, node == null ? new Node[FAN] : node.children.clone(), ZEROS);
  }

  private static int slot(long position, int level) {
    return (int) (position >>> (PAGE_BITS + (level - 1) * FAN_BITS)) & (FAN - 1);
  }

  /** A page, which uses only its bytes, or a branch, which uses only its children. */
  private static final class Node {
    final Object mark;
    final @Nullable Node[] children;
    final byte[] bytes;

    Node(Object mark, @Nullable Node[] children, byte[] bytes) {
      this.mark = mark;
      this.children = children;
      this.bytes = bytes;
    }
  }
}

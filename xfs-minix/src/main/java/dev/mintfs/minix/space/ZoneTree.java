package dev.mintfs.minix.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * The pointers of an inode as a tree. A pointer of depth 0 leads to data, and any other to a table:
 * one block of pointers of the next lower depth, at the start of its zone. An index counts the
 * zones of the file.
 */
public final class ZoneTree {
  /** The pointers in a table. */
  final int fanOut;

  private final VolumeIo io;
  private final int width;

  /** By depth, the indexes that one pointer covers. */
  private final long[] spans;

  /** By pointer of the inode, the first index that it covers; then the end of the last. */
  private final long[] starts;

  ZoneTree(VolumeIo io) {
    this.io = io;
    width = io.version.pointerSize;
    fanOut = io.blockSize / width;
    spans = new long[io.version.depth + 1];
    spans[0] = 1;
    for (int depth = 1; depth < spans.length; depth++) {
      spans[depth] = spans[depth - 1] * fanOut;
    }
    starts = new long[Inode.DIRECT + io.version.depth + 1];
    for (int root = 1; root < starts.length; root++) {
      starts[root] = starts[root - 1] + spans[depthOf(root - 1)];
    }
  }

  /** Returns the depth of one of the inode's own pointers. */
  static int depthOf(int root) {
    return Math.max(0, root - Inode.DIRECT + 1);
  }

  /** Returns which of the inode's own pointers covers an index. */
  int rootOf(long index) {
    int root = (int) Math.min(index, Inode.DIRECT);
    while (index >= starts[root + 1]) {
      root++;
    }
    return root;
  }

  long startOf(int root) {
    return starts[root];
  }

  public long span(int depth) {
    return spans[depth];
  }

  /** Returns a table's bytes, which are valid until the next call of the cache. */
  ByteBuffer table(Inode inode, long zone) throws IOException {
    io.requirePresent(inode, io.offsetOf(zone) + io.blockSize);
    return io.read(io.blockOf(zone));
  }

  long pointer(ByteBuffer table, int slot) {
    return VolumeIo.get(table, slot * width, width);
  }

  void setPointer(ByteBuffer table, int slot, long zone) {
    VolumeIo.put(table, slot * width, width, zone);
  }

  /** Shows every pointer that is no hole, each table before its contents. */
  public void walk(Inode inode, Visitor visitor) throws IOException {
    for (int root = 0; root < starts.length - 1; root++) {
      visit(inode, inode.zones[root], starts[root], depthOf(root), visitor, false);
    }
  }

  /** Walks the part of the tree below one pointer. */
  void walk(Inode inode, long zone, long index, int depth, Visitor visitor) throws IOException {
    visit(inode, zone, index, depth, visitor, false);
  }

  /** Walks, and replaces each pointer by the visitor's answer. The caller stores the inode. */
  public void rewrite(Inode inode, Visitor visitor) throws IOException {
    for (int root = 0; root < starts.length - 1; root++) {
      inode.zones[root] =
          visit(inode, inode.zones[root], starts[root], depthOf(root), visitor, true);
    }
  }

  private long visit(Inode inode, long old, long index, int depth, Visitor visitor, boolean store)
      throws IOException {
    long zone = old == 0 ? 0 : visitor.visit(old, index, depth);
    if (zone == 0 || depth == 0) {
      return zone;
    }
    ByteBuffer copy = ByteBuffer.allocate(io.blockSize).order(io.superblock.order());
    copy.put(table(inode, zone));
    boolean changed = false;
    for (int slot = 0; slot < fanOut; slot++) {
      long child = pointer(copy, slot);
      long answer = visit(inode, child, index + slot * spans[depth - 1], depth - 1, visitor, store);
      if (store && answer != child) {
        setPointer(copy, slot, answer);
        changed = true;
      }
    }
    if (changed) {
      Unit unit = io.blocks.read(io.blockOf(zone));
      unit.data().put(copy.array());
      io.blocks.mark(unit, WriteOrder.POINTERS);
    }
    return zone;
  }

  /** Receives pointers, unchecked. It must bound the walk: damaged tables can form loops. */
  @FunctionalInterface
  public interface Visitor {
    /**
     * Takes a pointer.
     *
     * @param index the first that the pointer covers
     * @return the zone with which to go on, or 0 to leave out all below
     */
    long visit(long zone, long index, int depth) throws IOException;
  }
}

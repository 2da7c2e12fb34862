package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * The map of ext2 and ext3: twelve pointers to data, and one each to a tree of tables of depth 1, 2
 * and 3. Each pointer lies within a sector, so tables are changed in place.
 */
public final class PointerTree implements BlockMap {
  private static final int DIRECT = 12;
  private static final int ROOTS = DIRECT + 3;

  private final VolumeIo io;
  private final Allocator allocator;

  /** A table has 2 to this power pointers. */
  private final int shift;

  PointerTree(VolumeIo io, Allocator allocator) {
    this.io = io;
    this.allocator = allocator;
    shift = Integer.numberOfTrailingZeros(io.blockSize / 4);
  }

  /** Returns the tables that a file of so many blocks has, if it has no holes. */
  public static long tablesFor(long blocks, int blockSize) {
    long fanOut = blockSize / 4;
    long tables = 0;
    long left = blocks - DIRECT;
    for (long span = fanOut; left > 0; left -= span, span *= fanOut) {
      for (long level = fanOut; level <= span; level *= fanOut) {
        tables += Geometry.ceilDiv(Math.min(left, span), level);
      }
    }
    return tables;
  }

  /** Returns the blocks that the pointers can reach. */
  long reach() {
    return startOf(ROOTS);
  }

  @Override
  public Extent find(Inode inode, long index, long most) throws IOException {
    if (index < DIRECT) {
      return run(inode, inode.data, rootAt((int) index), index, Math.min(most, DIRECT - index));
    }
    int root = rootOf(inode, index);
    long within = index - startOf(root);
    long table = pointer(inode.data, rootAt(root));
    for (int depth = depthOf(root); table != 0; depth--) {
      allocator.requireOrdinary(inode, new Run(table, 1));
      ByteBuffer data = io.read(table);
      int slot = (int) (within / span(depth - 1));
      if (depth == 1) {
        return run(inode, data, 4 * slot, index, Math.min(most, span(1) - slot));
      }
      within %= span(depth - 1);
      table = pointer(data, 4 * slot);
      if (table == 0) {
        return Extent.hole(index, Math.min(most, span(depth - 1) - within));
      }
    }
    return Extent.hole(index, Math.min(most, startOf(root + 1) - index));
  }

  @Override
  public void put(Inode inode, long index, Run blocks) throws IOException {
    for (long done = 0; done < blocks.length(); ) {
      int root = rootOf(inode, index + done);
      long within = index + done - startOf(root);
      long length =
          root < DIRECT ? 1 : Math.min(blocks.length() - done, span(1) - within % span(1));
      Run part = new Run(blocks.start() + done, length);
      long old = pointer(inode.data, rootAt(root));
      long target = root < DIRECT ? part.start() : attach(inode, old, depthOf(root), within, part);
      setPointer(inode.data, rootAt(root), target);
      done += length;
    }
  }

  @Override
  public boolean cut(Inode inode, long from) throws IOException {
    for (int root = ROOTS - 1; root >= 0 && startOf(root + 1) > from; root--) {
      if (!cut(inode, inode.data, rootAt(root), depthOf(root), from - startOf(root))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void walk(Inode inode, Visitor visitor) throws IOException {
    walk(inode, inode.data, Inode.MAP_AT, DIRECT, 0, 0, visitor);
    for (int root = DIRECT; root < ROOTS; root++) {
      walk(inode, inode.data, rootAt(root), 1, depthOf(root), startOf(root), visitor);
    }
  }

  @Override
  public long overhead(long blocks, long pieces) {
    return tablesFor(blocks, io.blockSize);
  }

  /** Walks so many pointers of one depth, of which the first covers the file from an index on. */
  private void walk(
      Inode inode, ByteBuffer data, int at, int count, int depth, long index, Visitor visitor)
      throws IOException {
    for (int slot = 0; slot < count; ) {
      long first = index + slot * span(depth);
      Extent run = run(inode, data, at + 4 * slot, first, depth == 0 ? count - slot : 1);
      if (run.hasData() && depth == 0) {
        visitor.data(run);
      } else if (run.hasData()) {
        visitor.node(run.start());
        walk(inode, io.copy(run.start()), 0, 1 << shift, depth - 1, first, visitor);
      }
      slot += (int) run.length();
    }
  }

  /** Enters blocks that all belong in one table of depth 1, and returns the table at this depth. */
  private long attach(Inode inode, long table, int depth, long within, Run blocks)
      throws IOException {
    ByteBuffer data = table == 0 ? io.newBlock() : table(inode, table);
    int at = 4 * (int) (within / span(depth - 1));
    Run targets = blocks;
    if (depth > 1) {
      long child = attach(inode, pointer(data, at), depth - 1, within % span(depth - 1), blocks);
      if (child == pointer(data, at)) {
        return table;
      }
      targets = new Run(child, 1);
    }
    for (int i = 0; i < targets.length(); i++) {
      setPointer(data, at + 4 * i, targets.start() + i);
    }
    long block = table == 0 ? allocator.takeBlock(inode) : table;
    io.write(block, data, table == 0 ? WriteOrder.DATA : WriteOrder.POINTERS);
    return block;
  }

  /**
   * Cuts what one pointer leads to, and clears the pointer if nothing is left. Returns whether that
   * is finished.
   *
   * @param from counts from the start of what the pointer covers, and may lie before that
   */
  private boolean cut(Inode inode, ByteBuffer parent, int at, int depth, long from)
      throws IOException {
    long block = pointer(parent, at);
    if (block == 0) {
      return true;
    }
    if (allocator.isStepFull()) {
      return false;
    }
    if (depth > 0) {
      ByteBuffer data = table(inode, block);
      boolean done = cutTable(inode, data, depth - 1, from);
      if (!data.equals(io.newBlock())) {
        if (!data.equals(io.read(block))) {
          // The pointers must not go while the disk has the old size, or the file a name.
          io.draft.fence();
          io.write(block, data, WriteOrder.POINTERS);
        }
        return done;
      }
    }
    allocator.releaseBlocks(inode, new Run(block, 1));
    parent.putInt(at, 0);
    return true;
  }

  private boolean cutTable(Inode inode, ByteBuffer data, int depth, long from) throws IOException {
    int first = (int) (Math.max(0, from) / span(depth));
    for (int slot = (1 << shift) - 1; slot >= first; slot--) {
      long last = pointer(data, 4 * slot);
      if (depth > 0) {
        if (!cut(inode, data, 4 * slot, depth, from - slot * span(depth))) {
          return false;
        }
      } else if (last != 0) {
        if (allocator.isStepFull()) {
          return false;
        }
        int length = 1;
        while (slot > first && last > length && pointer(data, 4 * slot - 4) == last - length) {
          length++;
          slot--;
        }
        allocator.releaseBlocks(inode, new Run(last - length + 1, length));
        data.put(4 * slot, new byte[4 * length]);
      }
    }
    return true;
  }

  private ByteBuffer table(Inode inode, long block) throws IOException {
    allocator.requireOrdinary(inode, new Run(block, 1));
    return io.copy(block);
  }

  /** Returns the blocks or the hole that start with a pointer, from at most so many pointers. */
  private Extent run(Inode inode, ByteBuffer data, int at, long index, long most)
      throws MintException {
    long start = pointer(data, at);
    int length = 1;
    while (length < most && pointer(data, at + 4 * length) == (start == 0 ? 0 : start + length)) {
      length++;
    }
    if (start != 0) {
      io.requireInside(inode, start, length);
    }
    return new Extent(index, length, start, false);
  }

  private int rootOf(Inode inode, long index) throws MintException {
    for (int root = (int) Math.min(index, DIRECT); root < ROOTS; root++) {
      if (index < startOf(root + 1)) {
        return root;
      }
    }
    throw inode.damaged("its pointers cannot reach its size");
  }

  /** Returns the first index that one of the inode's own pointers covers. */
  private long startOf(int root) {
    return root <= DIRECT ? root : startOf(root - 1) + span(depthOf(root - 1));
  }

  private long span(int depth) {
    return 1L << (shift * depth);
  }

  private static int depthOf(int root) {
    return Math.max(0, root - DIRECT + 1);
  }

  private static int rootAt(int root) {
    return Inode.MAP_AT + 4 * root;
  }

  private static long pointer(ByteBuffer data, int at) {
    return Integer.toUnsignedLong(data.getInt(at));
  }

  private static void setPointer(ByteBuffer data, int at, long block) throws MintException {
    if (block >>> 32 != 0) {
      throw new MintException(ErrorCode.EFBIG, "a file without extents cannot use block " + block);
    }
    data.putInt(at, (int) block);
  }
}

package dev.mintfs.ext.space;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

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
 * The map of ext4: a B+ tree whose root lies in the inode.
 *
 * <p>Without a journal, a node is changed in place only where any mix of old and new sectors makes
 * sense: when a length changes, or entries come or go at its end. Otherwise it is written to a new
 * block, and so are the nodes above it, up to the inode, which changes at once.
 */
public final class ExtentTree implements BlockMap {
  private final VolumeIo io;
  private final Allocator allocator;
  private final int capacity;

  ExtentTree(VolumeIo io, Allocator allocator) {
    this.io = io;
    this.allocator = allocator;
    capacity = io.blockSize / ExtentNode.ENTRY - 1;
  }

  /** Returns the nodes below the root for so many extents, if each node is half full. */
  public static long nodesFor(long extents, int blockSize) {
    long nodes = 0;
    for (long level = extents; level > ExtentNode.ROOT_ENTRIES; nodes += level) {
      level = Geometry.ceilDiv(level, (blockSize / ExtentNode.ENTRY - 1) / 2);
    }
    return nodes;
  }

  /** Returns the levels of nodes below an inode; 0 if it has no extents. */
  static int depthOf(Inode inode) throws MintException {
    return inode.hasMap() && inode.has(Inode.EXTENTS) ? root(inode).depth() : 0;
  }

  /** Gives an inode an empty tree. */
  static void initialize(Inode inode) {
    ExtentNode.empty(ExtentNode.ROOT_ENTRIES, 0).copyTo(inode.data, Inode.MAP_AT);
  }

  @Override
  public Extent find(Inode inode, long index, long most) throws IOException {
    for (ExtentNode node = root(inode); ; ) {
      int at = node.search(index);
      if (at >= 0 && node.depth() > 0) {
        requireInOrder(inode, node, at, at + 1);
        node = child(inode, node, at);
      } else if (at >= 0 && index < node.extent(at).end()) {
        requireInOrder(inode, node, Math.max(0, at - 1), at + 1);
        Extent extent = checked(inode, node.extent(at));
        return extent.part(index, Math.min(extent.end(), index + most));
      } else {
        // In a node out of order, the search may have missed the block.
        requireInOrder(inode, node, 0, node.count());
        return Extent.hole(index, Math.min(most, node.nextKey(at) - index));
      }
    }
  }

  @Override
  public void put(Inode inode, long index, Run blocks) throws IOException {
    for (long done = 0; done < blocks.length(); done += ExtentNode.MAX_LENGTH) {
      long length = Math.min(ExtentNode.MAX_LENGTH, blocks.length() - done);
      ExtentNode root = own(inode, root(inode));
      insert(inode, root, new Extent(index + done, length, blocks.start() + done, false));
      if (root.count() > root.capacity()) {
        if (root.depth() == ExtentNode.MAX_DEPTH) {
          throw new MintException(ErrorCode.EFBIG, "the file is in too many pieces");
        }
        ExtentNode child = ExtentNode.empty(capacity, root.depth());
        root.moveTo(child, 0);
        root = ExtentNode.empty(ExtentNode.ROOT_ENTRIES, child.depth() + 1);
        root.insertChild(0, child.key(0), store(inode, child));
      }
      root.copyTo(inode.data, Inode.MAP_AT);
    }
  }

  @Override
  public boolean cut(Inode inode, long from) throws IOException {
    ExtentNode root = own(inode, root(inode));
    boolean done = cut(inode, root, from);
    lower(inode, root).copyTo(inode.data, Inode.MAP_AT);
    return done;
  }

  /** Returns the root of the same tree without the levels that it does not need. */
  ExtentNode lower(Inode inode, ExtentNode root) throws IOException {
    while (root.depth() > 0 && fitsRoot(inode, root)) {
      ExtentNode lower = ExtentNode.empty(ExtentNode.ROOT_ENTRIES, root.depth() - 1);
      for (int at = 0; at < root.count(); at++) {
        own(inode, child(inode, root, at)).moveTo(lower, 0);
        allocator.releaseBlocks(inode, new Run(root.child(at), 1));
      }
      root = lower;
    }
    return root;
  }

  @Override
  public void walk(Inode inode, Visitor visitor) throws IOException {
    walk(inode, own(inode, root(inode)), visitor);
  }

  @Override
  public long overhead(long blocks, long pieces) {
    return nodesFor(pieces, io.blockSize);
  }

  private void walk(Inode inode, ExtentNode node, Visitor visitor) throws IOException {
    for (int at = 0; at < node.count(); at++) {
      if (node.depth() == 0) {
        visitor.data(checked(inode, node.extent(at)));
        continue;
      }
      io.requireInside(inode, node.child(at), 1);
      visitor.node(node.child(at));
      ExtentNode child = own(inode, child(inode, node, at));
      if (io.wasCut && hasBadChecksum(inode, io.read(child.block), child)) {
        visitor.torn(child.block, sealed(inode, child));
      }
      walk(inode, child, visitor);
    }
  }

  private void insert(Inode inode, ExtentNode node, Extent extent) throws IOException {
    int at = node.search(extent.index());
    if (node.depth() == 0) {
      insertInLeaf(node, at, extent);
      return;
    }
    at = Math.max(0, at);
    ExtentNode child = own(inode, child(inode, node, at));
    insert(inode, child, extent);
    if (child.count() > child.capacity()) {
      // A file that grows at its end leaves full nodes behind.
      boolean atEnd = !child.isReshaped() && child.high == ExtentNode.END;
      ExtentNode sibling = ExtentNode.empty(capacity, child.depth());
      child.moveTo(sibling, atEnd ? child.capacity() : child.count() / 2);
      node.insertChild(at + 1, sibling.key(0), store(inode, sibling));
    }
    node.setChild(at, child.key(0), store(inode, child));
  }

  /** The entry {@code at} is the last that does not start behind the new extent, or -1. */
  private static void insertInLeaf(ExtentNode leaf, int at, Extent extent) {
    if (at >= 0 && extent.index() < leaf.extent(at).end()) {
      Extent unwritten = leaf.extent(at);
      leaf.remove(at);
      if (extent.end() < unwritten.end()) {
        leaf.insertExtent(at, unwritten.part(extent.end(), unwritten.end()));
      }
      if (unwritten.index() < extent.index()) {
        leaf.insertExtent(at, unwritten.part(unwritten.index(), extent.index()));
      } else {
        at--;
      }
    }
    Extent before = at < 0 ? null : leaf.extent(at);
    if (before != null
        && before.hasData()
        && before.end() == extent.index()
        && before.blocks().end() == extent.start()
        && before.length() + extent.length() <= ExtentNode.MAX_LENGTH) {
      leaf.setExtent(at, before.part(before.index(), extent.end()));
    } else {
      leaf.insertExtent(at + 1, extent);
    }
  }

  /** Writes a node that has grown, and returns where it lies now. */
  long store(Inode inode, ExtentNode node) throws IOException {
    ByteBuffer data = sealed(inode, node);
    boolean stepwise = io.draft.isStepwise();
    if (node.block == 0 || (stepwise && node.isReshaped())) {
      if (node.block != 0) {
        allocator.releaseBlocks(inode, new Run(node.block, 1));
      }
      long block = allocator.takeBlock(inode);
      io.write(block, data, WriteOrder.DATA);
      return block;
    }
    ExtentNode old = new ExtentNode(io.copy(node.block), node.block, node.low, node.high);
    int count = node.count();
    if (stepwise && count > old.count() && ExtentNode.offsetOf(count) > WriteOrder.SECTOR) {
      node.setCount(old.count());
      io.write(node.block, sealed(inode, node), WriteOrder.DATA);
      node.setCount(count);
    }
    if (!data.equals(io.read(node.block))) {
      io.write(node.block, data, WriteOrder.POINTERS);
    }
    return node.block;
  }

  private boolean cut(Inode inode, ExtentNode node, long from) throws IOException {
    while (node.count() > 0) {
      int last = node.count() - 1;
      if (node.depth() == 0) {
        Extent extent = node.extent(last);
        if (extent.end() <= from || allocator.isStepFull()) {
          return extent.end() <= from;
        }
        long end = Math.max(from, extent.end() - io.geometry.blocksPerGroup);
        end = Math.max(end, extent.index());
        allocator.releaseBlocks(inode, extent.part(end, extent.end()).blocks());
        if (end > extent.index()) {
          node.setExtent(last, extent.part(extent.index(), end));
        } else {
          node.setCount(last);
        }
        continue;
      }
      ExtentNode child = own(inode, child(inode, node, last));
      boolean done = cut(inode, child, from);
      if (child.count() > 0) {
        storeShortened(inode, child);
        return done;
      }
      allocator.releaseBlocks(inode, new Run(child.block, 1));
      node.setCount(last);
    }
    return true;
  }

  private void storeShortened(Inode inode, ExtentNode node) throws IOException {
    ByteBuffer data = sealed(inode, node);
    if (!data.equals(io.read(node.block))) {
      // Nothing may go under the old size, and no new entry come under the old count.
      io.draft.fence();
      io.write(node.block, data, WriteOrder.POINTERS);
      io.draft.fence();
    }
  }

  private boolean fitsRoot(Inode inode, ExtentNode root) throws IOException {
    int entries = 0;
    for (int at = 0; at < root.count(); at++) {
      entries += child(inode, root, at).count();
    }
    return entries <= ExtentNode.ROOT_ENTRIES;
  }

  static ExtentNode root(Inode inode) throws MintException {
    ByteBuffer data = inode.data.slice(Inode.MAP_AT, Inode.MAP_SIZE).order(LITTLE_ENDIAN);
    ExtentNode root = new ExtentNode(data, 0, 0, ExtentNode.END);
    if (!root.hasSoundHeader(Inode.MAP_SIZE)) {
      throw inode.damaged("the header of its extents is impossible");
    }
    return root;
  }

  /** Returns a node that is valid until the next call of the cache. */
  ExtentNode child(Inode inode, ExtentNode parent, int at) throws IOException {
    long block = parent.child(at);
    long low = parent.key(at);
    long high = parent.nextKey(at);
    int depth = parent.depth() - 1;
    io.requireInside(inode, block, 1);
    ByteBuffer data = io.read(block);
    ExtentNode node = new ExtentNode(data, block, low, high);
    if (!node.hasSoundHeader(io.blockSize) || node.depth() != depth) {
      throw inode.damaged("block " + block + " is no node of its extents");
    }
    if (io.verifiesBlocks() && hasBadChecksum(inode, data, node)) {
      throw inode.damaged("its extents in block " + block + " have a bad checksum");
    }
    return node;
  }

  /** Examines a node, and keeps it for longer. */
  static ExtentNode own(Inode inode, ExtentNode node) throws MintException {
    requireInOrder(inode, node, 0, node.count());
    return node.detach();
  }

  private static void requireInOrder(Inode inode, ExtentNode node, int from, int to)
      throws MintException {
    for (int at = from; at < to; at++) {
      if (!node.isInOrder(at)) {
        throw inode.damaged("its extent at index " + node.key(at) + " is empty or out of order");
      }
    }
  }

  private Extent checked(Inode inode, Extent extent) throws MintException {
    io.requireInside(inode, extent.start(), extent.length());
    return extent;
  }

  private boolean hasBadChecksum(Inode inode, ByteBuffer data, ExtentNode node) {
    int end = ExtentNode.offsetOf(node.capacity());
    return io.hasChecksums && data.getInt(end) != inode.startSum().bytes(data, 0, end).value();
  }

  private ByteBuffer sealed(Inode inode, ExtentNode node) {
    ByteBuffer data = io.newBlock();
    node.copyTo(data, 0);
    int end = ExtentNode.offsetOf(node.capacity());
    return io.hasChecksums ? data.putInt(end, inode.startSum().bytes(data, 0, end).value()) : data;
  }
}

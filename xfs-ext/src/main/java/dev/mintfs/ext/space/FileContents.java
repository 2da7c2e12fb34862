package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.InlineData;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.LoggedBlocks;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.XattrArea;
import dev.mintfs.parts.FileData;
import dev.mintfs.parts.FileMap;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The bytes of files. What lies past a file's end is never trusted to be zero: it is cleared when
 * the file grows over it. Changes are made within an operation, and the caller stores the inode.
 */
public final class FileContents {
  private final VolumeIo io;
  private final Allocator allocator;
  private final ExtentTree extents;
  private final PointerTree pointers;
  private final FileData data;

  /** Blocks that a write goes to. Fresh ones hold nothing that must be kept. */
  private record Piece(Extent extent, boolean fresh) {}

  public FileContents(VolumeIo io, Allocator allocator) {
    this.io = io;
    this.allocator = allocator;
    extents = new ExtentTree(io, allocator);
    pointers = new PointerTree(io, allocator);
    data = new FileData(io.blocks, 0);
  }

  public BlockMap mapOf(Inode inode) {
    return inode.has(Inode.EXTENTS) ? extents : pointers;
  }

  /** Returns the kind of map that new files get. */
  public BlockMap newMap() {
    return io.has(FeatureFlag.EXTENT) ? extents : pointers;
  }

  /** Gives an inode an empty map. */
  public void startMap(Inode inode, BlockMap kind) {
    inode.clearMap();
    inode.set(Inode.EXTENTS, kind instanceof ExtentTree);
    if (kind instanceof ExtentTree) {
      ExtentTree.initialize(inode);
    }
  }

  /** Returns the most bytes in a file with a kind of map. */
  public long sizeLimit(BlockMap kind) {
    long blocks =
        Math.min(BlockMap.MAX_BLOCKS, kind instanceof ExtentTree ? 1L << 32 : pointers.reach());
    if (!io.has(FeatureFlag.HUGE_FILE)) {
      // The count of sectors must fit 32 bits, with those of the map.
      long countable = ((1L << 41) - 1) / io.blockSize;
      blocks = Math.min(blocks, countable - kind.overhead(countable, 0));
    }
    return io.superblock.get(Superblock.REVISION) == 0 ? Integer.MAX_VALUE : blocks * io.blockSize;
  }

  /** Returns the blocks that a new file of this size takes, unless free space is in crumbs. */
  public long blocksFor(long size) throws MintException {
    if (io.has(FeatureFlag.INLINE_DATA) && size <= InlineData.capacity(Inode.fresh(io, 0, 0))) {
      return 0;
    }
    long blocks = io.blocksIn(size);
    return blocks + newMap().overhead(blocks, 2 + blocks / io.geometry.blocksPerGroup);
  }

  /** Makes sure that a file can be emptied and filled to a size, also if space is in crumbs. */
  public void requireRoomInPlaceOf(Inode old, long size) throws IOException {
    Census own = new Census();
    if (old.hasMap()) {
      requireReleasable(old);
      mapOf(old).walk(old, own);
    }
    long[] runs = {own.runs};
    if (allocator.blocks().available(1) > 0) {
      allocator.blocks().forEachRun((bits, set) -> runs[0] += set ? 0 : 1);
    }
    BlockMap map = old.hasMap() ? mapOf(old) : newMap();
    long blocks = blocksFor(size) == 0 ? 0 : io.blocksIn(size);
    // The first block may split a run, and so may each of the map.
    long nodes = map.overhead(blocks, Math.min(blocks, runs[0] + 1 + runs[0] / 8));
    // Without a journal, a node that changes may be copied.
    long copies = io.has(FeatureFlag.HAS_JOURNAL) ? 0 : nodes - map.overhead(blocks, 1);
    allocator.requireBlocks(blocks + nodes + Math.min(copies, ExtentNode.MAX_DEPTH), own.blocks);
  }

  /** Fills the rest of the buffer from a range within the file. */
  public void read(Inode inode, long position, ByteBuffer buffer) throws IOException {
    if (inode.has(Inode.INLINE)) {
      byte[] stored = InlineData.read(inode);
      for (; buffer.hasRemaining(); position++) {
        buffer.put(position < stored.length ? stored[(int) position] : 0);
      }
      return;
    }
    Places places = new Places(inode);
    if (io.logged() == null) {
      data.read(places, position, buffer);
      return;
    }
    // With data=journal, the log has the contents of files too.
    while (buffer.hasRemaining()) {
      Run run = places.locate(position, buffer.remaining());
      int length = (int) run.length();
      if (isLogged(run)) {
        buffer.put(io.read(run.start() / io.blockSize).slice(within(run.start()), length));
      } else {
        data.read(places, position, buffer.slice(buffer.position(), length));
        buffer.position(buffer.position() + length);
      }
      position += length;
    }
  }

  /** Shows the stored runs from a position to the file's end. */
  public void map(Inode inode, long position, Volume.RunVisitor visitor) throws IOException {
    if (inode.has(Inode.INLINE)) {
      long end = Math.min(inode.size(), InlineData.read(inode).length);
      if (position < end) {
        visitor.visit(position, end - position, Volume.RunVisitor.UNKNOWN);
      }
      return;
    }
    data.map(
        new Places(inode),
        position,
        inode.size(),
        (at, length, offset) ->
            visitor.visit(
                at,
                length,
                isLogged(new Run(offset, length)) ? Volume.RunVisitor.UNKNOWN : offset));
  }

  /** Returns all the blocks of a file that has no holes, such as the journal. */
  public List<Run> runsOf(Inode inode) throws IOException {
    long blocks = inode.size() / io.blockSize;
    if (!inode.hasMap() || blocks > io.presentBlocks) {
      throw inode.damaged("it cannot have " + blocks + " blocks");
    }
    List<Run> runs = new ArrayList<>();
    for (long index = 0; index < blocks; ) {
      Extent extent = mapOf(inode).find(inode, index, blocks - index);
      if (extent.start() == 0) {
        throw inode.damaged("it has a hole at block " + index);
      }
      io.requirePresent(extent.blocks().end());
      runs.add(extent.blocks());
      index = extent.end();
    }
    return runs;
  }

  /**
   * Writes as much of the buffer as suits one operation, but only if there is room for all of it.
   * All space is found before the first byte is written.
   */
  public void write(Inode inode, long position, ByteBuffer buffer) throws IOException {
    long end = position + buffer.remaining();
    if (fitsInode(inode, end)) {
      byte[] bytes = inlineBytes(inode, Math.max(end, inode.size()));
      buffer.get(bytes, (int) position, buffer.remaining());
      InlineData.write(inode, bytes);
      return;
    }
    prepareGrowth(inode, position, end);
    List<Piece> pieces = place(inode, position / io.blockSize, io.blocksIn(end));
    long size = inode.size();
    for (Piece piece : pieces) {
      Extent extent = piece.extent;
      int length = (int) (Math.min(end, extent.end() * io.blockSize) - position);
      long offset = extent.start() * io.blockSize;
      ByteBuffer part = buffer.slice(buffer.position(), length);
      if (piece.fresh) {
        data.writeFresh(new Run(offset, extent.length() * io.blockSize), within(position), part);
      } else if (position + length >= size) {
        io.blocks.appendBytes(offset + within(position), part);
      } else {
        io.blocks.writeBytes(offset + within(position), part);
      }
      buffer.position(buffer.position() + length);
      position += length;
    }
    inode.setSize(Math.max(size, position));
  }

  /** Returns the target of a link. The zero behind it bears out the size, which may include it. */
  public byte[] readTarget(Inode link) throws IOException {
    int size = (int) link.size();
    byte[] stored = new byte[Math.min(size + 1, io.blockSize)];
    if (link.isShortLink()) {
      link.data.get(Inode.MAP_AT, stored);
    } else {
      read(link, 0, ByteBuffer.wrap(stored));
    }
    int length = 0;
    while (length < size && stored[length] != 0) {
      length++;
    }
    if (length == 0) {
      throw link.damaged("the symbolic link has no target");
    }
    // Values in inodes of their own count among a link's blocks.
    long ofXattrs = link.xattrBlock() == 0 ? 0 : (long) io.blockSize << io.geometry.clusterShift;
    if ((link.isShortLink() && link.allocated() > ofXattrs && !io.has(FeatureFlag.EA_INODE))
        || !Arrays.equals(
            stored, length, stored.length, new byte[stored.length], length, stored.length)) {
      throw link.damaged("the target of the link does not fit its size of " + size);
    }
    return Arrays.copyOf(stored, length);
  }

  /** Writes the target of a new link, which is shorter than a block. */
  public void writeTarget(Inode link, byte[] target) throws IOException {
    link.setSize(target.length);
    if (link.isShortLink()) {
      link.data.put(Inode.MAP_AT, target);
    } else {
      startMap(link, newMap());
      writeFirstBlock(link, target);
    }
  }

  /** Gives a file another size. The caller {@linkplain #trim trims} one that has become shorter. */
  public void resize(Inode inode, long size) throws IOException {
    if (inode.has(Inode.INLINE) && fitsInode(inode, size)) {
      InlineData.write(inode, inlineBytes(inode, size));
      return;
    }
    if (size > inode.size() || inode.has(Inode.INLINE)) {
      prepareGrowth(inode, size, size);
    }
    inode.setSize(size);
  }

  /** Releases blocks past the stored size, and returns whether all of them are gone. */
  public boolean trim(Inode inode) throws IOException {
    return !inode.hasMap() || mapOf(inode).cut(inode, io.blocksIn(inode.size()));
  }

  /** Makes sure that no damage would stop the release of all that an inode has. */
  public void requireReleasable(Inode inode) throws IOException {
    if (inode.xattrBlock() != 0) {
      XattrArea.block(io, inode);
      allocator.requireReleasable(inode, new Run(inode.xattrBlock(), 1));
    }
    if (inode.hasMap()) {
      mapOf(inode).walk(inode, new Releasable(inode));
    }
  }

  /** Returns whether a file ends within a block of data. */
  public boolean hasTail(Inode inode) throws IOException {
    return within(inode.size()) != 0
        && inode.hasMap()
        && mapOf(inode).find(inode, inode.size() / io.blockSize, 1).hasData();
  }

  /** Zeroes the rest of the last block, as Linux expects. The disk has the file's size. */
  public void clearTail(Inode inode) throws IOException {
    zero(inode, inode.size(), io.blocksIn(inode.size()) * io.blockSize);
  }

  /** Returns the place of one more block for a directory, which the caller writes. */
  public long append(Inode inode) throws IOException {
    long index = inode.size() / io.blockSize;
    long block = place(inode, index, index + 1).get(0).extent.start();
    inode.setSize((index + 1) * io.blockSize);
    return block;
  }

  /** Gives places to the blocks of a range, or to as many as suit one operation. */
  private List<Piece> place(Inode inode, long from, long to) throws IOException {
    BlockMap map = mapOf(inode);
    List<Piece> pieces = new ArrayList<>();
    long goal = from == 0 ? 0 : map.find(inode, from - 1, 1).start();
    goal += goal == 0 ? 0 : 1;
    for (long index = from; index < to; ) {
      if (index > from && allocator.isStepFull()) {
        requireRoom(inode, index, to);
        break;
      }
      Extent extent = map.find(inode, index, to - index);
      boolean fresh = !extent.hasData();
      if (extent.start() == 0) {
        Run run = allocator.takeBlocks(inode, goal, extent.length());
        extent = new Extent(index, run.length(), run.start(), false);
      } else {
        allocator.requireOrdinary(inode, extent.blocks());
        io.requirePresent(extent.blocks().end());
      }
      if (fresh) {
        map.put(inode, index, extent.blocks());
      }
      pieces.add(new Piece(extent, fresh));
      goal = extent.blocks().end();
      index = extent.end();
    }
    return pieces;
  }

  /** Makes sure that later operations can fill a range, even if each block lies apart. */
  private void requireRoom(Inode inode, long from, long to) throws IOException {
    BlockMap map = mapOf(inode);
    long missing = 0;
    for (long index = from; index < to; ) {
      Extent extent = map.find(inode, index, to - index);
      missing += extent.start() == 0 ? extent.length() : 0;
      index = extent.end();
    }
    allocator.requireBlocks(
        missing + map.overhead(to - from, missing) + 2 * ExtentNode.MAX_DEPTH, 0);
  }

  /** Comes before a file reaches {@code end}, of which all before {@code gapEnd} is not written. */
  private void prepareGrowth(Inode inode, long gapEnd, long end) throws IOException {
    if (inode.has(Inode.INLINE)) {
      byte[] bytes = InlineData.read(inode);
      InlineData.remove(inode);
      startMap(inode, newMap());
      if (inode.size() > 0) {
        writeFirstBlock(inode, Arrays.copyOf(bytes, (int) Math.min(bytes.length, inode.size())));
      }
    }
    if (end > Integer.MAX_VALUE) {
      long limit = sizeLimit(mapOf(inode));
      if (end > limit) {
        throw new MintException(ErrorCode.EFBIG, "file too large: it ends at " + limit + " bytes");
      }
      io.enable(FeatureFlag.LARGE_FILE);
    }
    zero(inode, inode.size(), gapEnd);
  }

  private void writeFirstBlock(Inode inode, byte[] bytes) throws IOException {
    long block = place(inode, 0, 1).get(0).extent.start();
    data.writeFresh(new Run(block * io.blockSize, io.blockSize), 0, ByteBuffer.wrap(bytes));
  }

  private void zero(Inode inode, long from, long to) throws IOException {
    data.zero(new Places(inode), from, to);
  }

  /**
   * Returns whether a file that is inline, or has nothing at all, can reach so far in its inode.
   */
  private boolean fitsInode(Inode inode, long end) throws IOException {
    boolean able =
        inode.has(Inode.INLINE)
            || (io.has(FeatureFlag.INLINE_DATA) && inode.size() == 0 && inode.allocated() == 0);
    return able && Math.max(end, inode.size()) <= InlineData.capacity(inode);
  }

  private static byte[] inlineBytes(Inode inode, long size) throws MintException {
    byte[] old = inode.has(Inode.INLINE) ? InlineData.read(inode) : new byte[0];
    return Arrays.copyOf(Arrays.copyOf(old, (int) Math.min(old.length, inode.size())), (int) size);
  }

  private boolean isLogged(Run bytes) {
    LoggedBlocks logged = io.logged();
    return logged != null && !bytes.isHole() && logged.has(bytes.start() / io.blockSize);
  }

  private int within(long offset) {
    return (int) (offset % io.blockSize);
  }

  /** Counts the blocks of a map and of its data, and the runs in which they lie at most. */
  private static final class Census implements BlockMap.Visitor {
    long blocks;
    long runs;

    @Override
    public void data(Extent extent) {
      blocks += extent.length();
      runs++;
    }

    @Override
    public void node(long block) {
      blocks++;
      runs++;
    }
  }

  private final class Releasable implements BlockMap.Visitor {
    private final Inode inode;
    private long left = io.presentBlocks;

    Releasable(Inode inode) {
      this.inode = inode;
    }

    @Override
    public void data(Extent extent) throws IOException {
      allocator.requireReleasable(inode, extent.blocks());
      left -= extent.length();
      if (left < 0) {
        throw inode.damaged("its map has a loop");
      }
    }

    @Override
    public void node(long block) throws IOException {
      data(new Extent(0, 1, block, false));
    }
  }

  /** The blocks of one file, in bytes. A block that the log has is a run of its own. */
  private final class Places implements FileMap {
    private final Inode inode;

    Places(Inode inode) {
      this.inode = inode;
    }

    @Override
    public Run locate(long position, long length) throws IOException {
      int within = within(position);
      Extent extent =
          mapOf(inode).find(inode, position / io.blockSize, io.blocksIn(within + length));
      if (!extent.hasData()) {
        return Run.hole(Math.min(length, extent.length() * io.blockSize - within));
      }
      long blocks = extent.length();
      LoggedBlocks logged = io.logged();
      for (long i = 0; logged != null && i < blocks; i++) {
        blocks = logged.has(extent.start() + i) ? Math.max(1, i) : blocks;
      }
      allocator.requireOrdinary(inode, new Run(extent.start(), blocks));
      io.requirePresent(extent.start() + blocks);
      return new Run(
          extent.start() * io.blockSize + within, Math.min(length, blocks * io.blockSize - within));
    }
  }
}

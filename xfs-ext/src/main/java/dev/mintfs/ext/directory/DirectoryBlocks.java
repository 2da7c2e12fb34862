package dev.mintfs.ext.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.InlineData;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.Extent;
import dev.mintfs.ext.space.FileContents;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads and stores the blocks of directories, with their checksums. One that lies in its inode is
 * shown as the one block that it would otherwise have.
 */
public final class DirectoryBlocks {
  /** With checksums, a leaf ends in an empty record that holds its own. */
  public static final int TAIL = 12;

  private static final int TAIL_MARK = 0xDE00000C;

  /** An inline directory starts with the number of its parent. */
  private static final int INLINE_START = 4;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final FileContents contents;
  private final int leafEnd;
  private @Nullable ByteBuffer lent;

  DirectoryBlocks(VolumeIo io, InodeTable inodes, FileContents contents) {
    this.io = io;
    this.inodes = inodes;
    this.contents = contents;
    leafEnd = io.blockSize - (io.hasChecksums ? TAIL : 0);
  }

  public long count(Inode directory) throws MintException {
    long count = directory.has(Inode.INLINE) ? 1 : directory.size() / io.blockSize;
    if (count == 0 || count > io.presentBlocks) {
      throw directory.damaged("a directory cannot have " + directory.size() + " bytes");
    }
    return count;
  }

  /** Returns the first block from an index on that is no hole, or else the {@link #count}. */
  public long skipHoles(Inode directory, long index) throws IOException {
    long count = count(directory);
    while (index > 0 && index < count) {
      Extent extent = contents.mapOf(directory).find(directory, index, count - index);
      if (extent.hasData()) {
        break;
      }
      index = extent.end();
    }
    return index;
  }

  /** Makes sure that no block is missing. Only {@code large_dir} allows for holes. */
  public void requireNoHole(Inode directory) throws IOException {
    long count = directory.hasMap() && !io.has(FeatureFlag.LARGE_DIR) ? count(directory) : 0;
    for (long index = 1; index < count; ) {
      Extent extent = contents.mapOf(directory).find(directory, index, count - index);
      if (!extent.hasData()) {
        throw directory.damaged("directory block " + index + " is missing");
      }
      index = extent.end();
    }
  }

  /** Makes sure that the size hides no block. One that was cut off as it was added has no names. */
  void requireNothingPastEnd(Inode directory) throws IOException {
    if (directory.hasMap()
        && !io.wasCut
        && !io.has(FeatureFlag.DIR_PREALLOC)
        && contents.mapOf(directory).find(directory, count(directory), 1).hasData()) {
      throw directory.damaged("it has blocks past its size of " + directory.size());
    }
  }

  /** Returns a block's records, which are valid until the next call of the cache. */
  Leaf peek(Inode directory, long index) throws IOException {
    return directory.has(Inode.INLINE)
        ? fromInode(directory)
        : leaf(directory, index, io.read(placeOf(directory, index)));
  }

  /** Returns a block's records to keep or change. A block of the index has none but the dots. */
  public Leaf read(Inode directory, long index) throws IOException {
    return directory.has(Inode.INLINE)
        ? fromInode(directory)
        : leaf(directory, index, io.copy(placeOf(directory, index)));
  }

  /** Does as {@link #read} for the one writer. The records are valid until its next call. */
  Leaf borrow(Inode directory, long index) throws IOException {
    if (directory.has(Inode.INLINE)) {
      return fromInode(directory);
    }
    if (lent == null) {
      lent = io.newBlock();
    }
    return leaf(directory, index, lent.put(0, io.read(placeOf(directory, index)), 0, io.blockSize));
  }

  /** Stores a block that was read, as a step with a rank. That may change and store the inode. */
  public void store(Inode directory, Leaf leaf, int rank) throws IOException {
    if (directory.has(Inode.INLINE)) {
      if (tryInline(directory, leaf.parent(), leaf.entries())) {
        inodes.store(directory, rank);
      } else {
        moveOut(directory, leaf, rank);
      }
      return;
    }
    long block = placeOf(directory, leaf.index);
    if (leaf.switchAt >= 0) {
      int word = leaf.data.getInt(leaf.switchAt);
      io.draft.fence();
      io.write(block, leaf.data.putInt(leaf.switchAt, leaf.wordBeforeSwitch), WriteOrder.DATA);
      io.draft.fence();
      leaf.data.putInt(leaf.switchAt, word);
    }
    io.write(block, seal(directory, leaf.data), rank);
  }

  /** Returns whether a cut has left a block with a checksum that is not its own. */
  public boolean isTorn(Inode directory, long index) throws IOException {
    if (!io.hasChecksums || directory.has(Inode.INLINE)) {
      return false;
    }
    long block = placeOf(directory, index);
    return !seal(directory, io.copy(block)).equals(io.read(block));
  }

  /** Gives such a block its checksum. */
  public void reseal(Inode directory, long index) throws IOException {
    long block = placeOf(directory, index);
    io.write(block, seal(directory, io.copy(block)), WriteOrder.DATA);
  }

  /** Gives a new directory its dots. The caller stores the inode. */
  public void initialize(Inode directory, long parent, boolean mayBeInline) throws IOException {
    if (!mayBeInline
        || !io.has(FeatureFlag.INLINE_DATA)
        || !tryInline(directory, parent, List.of())) {
      contents.startMap(directory, contents.newMap());
      append(directory, withDots(directory, parent, List.of()));
    }
  }

  /** Adds a block with entries that fit one, and returns its index. The caller stores the inode. */
  public long append(Inode directory, List<Entry> entries) throws IOException {
    Leaf leaf = new Leaf(io, directory, 0, io.newBlock(), leafEnd);
    if (!leaf.pack(entries)) {
      throw directory.damaged("its entries do not fit their block");
    }
    return append(directory, leaf.data, true);
  }

  long append(Inode directory, ByteBuffer data, boolean isLeaf) throws IOException {
    if (directory.size() + io.blockSize > Integer.MAX_VALUE && !io.has(FeatureFlag.LARGE_DIR)) {
      throw new MintException(ErrorCode.ENOSPC, "no space left in the directory: it has 2 GiB");
    }
    if (isLeaf && io.hasChecksums) {
      data.putInt(leafEnd + 4, TAIL_MARK);
    }
    io.write(contents.append(directory), seal(directory, data), WriteOrder.DATA);
    return directory.size() / io.blockSize - 1;
  }

  /** Gives a directory that lies in its inode a block with these entries, and stores the inode. */
  void moveOut(Inode directory, Leaf leaf, int rank) throws IOException {
    List<Entry> entries = withDots(directory, leaf.parent(), leaf.entries());
    InlineData.remove(directory);
    directory.setSize(0);
    contents.startMap(directory, contents.newMap());
    append(directory, entries);
    inodes.store(directory, rank);
  }

  long placeOf(Inode directory, long index) throws IOException {
    Extent extent =
        index < count(directory) ? contents.mapOf(directory).find(directory, index, 1) : null;
    if (extent == null || !extent.hasData()) {
      throw directory.damaged("directory block " + index + " is missing");
    }
    return extent.start();
  }

  /** Enters the checksum of a leaf or of a block of the index, and returns the block. */
  ByteBuffer seal(Inode directory, ByteBuffer data) {
    if (io.hasChecksums && IndexNode.startIn(directory, data) > 0) {
      IndexNode.seal(directory, data);
    } else if (io.hasChecksums) {
      data.putInt(io.blockSize - 4, sumOfLeaf(directory, data));
    }
    return data;
  }

  private Leaf leaf(Inode directory, long index, ByteBuffer data) throws MintException {
    boolean summed = io.hasChecksums && IndexNode.startIn(directory, data) == 0;
    Leaf leaf = new Leaf(io, directory, index, data, summed ? leafEnd : io.blockSize);
    if (summed && (data.getInt(leafEnd) != 0 || data.getInt(leafEnd + 4) != TAIL_MARK)) {
      throw leaf.damaged("has no checksum");
    }
    if (summed && io.verifiesBlocks() && data.getInt(leafEnd + 8) != sumOfLeaf(directory, data)) {
      throw leaf.damaged("has a bad checksum");
    }
    return leaf;
  }

  private int sumOfLeaf(Inode directory, ByteBuffer data) {
    return directory.startSum().bytes(data, 0, leafEnd).value();
  }

  private Leaf fromInode(Inode directory) throws MintException {
    ByteBuffer stored = ByteBuffer.wrap(InlineData.read(directory)).order(io.order);
    Leaf first = new Leaf(io, directory, 0, stored, Inode.MAP_SIZE);
    Leaf second = new Leaf(io, directory, 0, stored, stored.limit());
    first.startAt(INLINE_START);
    second.startAt(Inode.MAP_SIZE);
    List<Entry> entries = withDots(directory, Integer.toUnsignedLong(stored.getInt(0)), List.of());
    for (Leaf part : List.of(first, second)) {
      while (part.next()) {
        entries.add(part.entry());
      }
    }
    Leaf leaf = new Leaf(io, directory, 0, io.newBlock(), leafEnd);
    leaf.pack(entries, 0, leafEnd, leafEnd);
    return leaf;
  }

  private boolean tryInline(Inode directory, long parent, List<Entry> entries)
      throws MintException {
    int capacity = InlineData.capacity(directory);
    if (capacity < 0) {
      return false;
    }
    ByteBuffer stored = ByteBuffer.allocate(capacity).order(io.order).putInt(0, (int) parent);
    Leaf leaf = new Leaf(io, directory, 0, stored, capacity);
    // Whatever fits the first part goes there, so that a removal never needs more room.
    List<Entry> first = new ArrayList<>();
    List<Entry> rest = new ArrayList<>();
    int firstEnd = INLINE_START;
    int end = Inode.MAP_SIZE;
    for (Entry entry : entries) {
      boolean fits = firstEnd + entry.size() <= Inode.MAP_SIZE;
      (fits ? first : rest).add(entry);
      firstEnd += fits ? entry.size() : 0;
      end += fits ? 0 : entry.size();
    }
    if (end > capacity) {
      return false;
    }
    leaf.pack(first, INLINE_START, Inode.MAP_SIZE, Inode.MAP_SIZE);
    leaf.pack(rest, Inode.MAP_SIZE, end, end);
    InlineData.write(directory, Arrays.copyOf(stored.array(), end));
    return true;
  }

  private static List<Entry> withDots(Inode directory, long parent, List<Entry> entries) {
    List<Entry> all = new ArrayList<>(entries.size() + 2);
    all.add(Entry.dots(1, directory.number));
    all.add(Entry.dots(2, parent));
    all.addAll(entries);
    return all;
  }
}

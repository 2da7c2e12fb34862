package dev.mintfs.minix.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/**
 * The inodes on the disk, numbered from 1.
 *
 * <p>An inode that is replaced shares its block with new ones, and a block that goes back and forth
 * between two ranks costs flushes each time. Nothing but a barrier waits for {@link
 * WriteOrder#UNLINK}, so such a change can be {@linkplain #postpone postponed} until then.
 */
public final class InodeTable {
  private static final int MAX_POSTPONED = 8192;

  public final int count;

  private final VolumeIo io;
  private final long firstBlock;
  private final int perBlock;
  private final long largestFile;

  /** The inodes whose last state the cache does not have yet, by number. */
  private final Map<Integer, ByteBuffer> postponed = new HashMap<>();

  public InodeTable(VolumeIo io) {
    this.io = io;
    count = (int) io.superblock.inodes();
    firstBlock = io.superblock.inodeTableBlock();
    perBlock = io.blockSize / io.version.inodeSize;
    largestFile = io.superblock.largestFile();
  }

  /** Returns an inode that something refers to, with a type and a possible size. */
  public Inode get(long number) throws IOException {
    if (number < 1 || number > count) {
      throw MintException.damaged("inode " + number + " is named, but the last is " + count);
    }
    Inode inode = read((int) number);
    if (inode.type() == null) {
      throw inode.damaged(
          inode.mode == 0
              ? "it has a name but is free"
              : "mode " + Integer.toOctalString(inode.mode) + " is of no known type");
    }
    if (inode.hasContents() && inode.size > sizeLimit(inode)) {
      throw inode.damaged("a size of " + inode.size + " bytes is impossible");
    }
    return inode;
  }

  /** Returns an inode as it is, free or damaged. */
  public Inode read(int number) throws IOException {
    Inode inode = new Inode(number);
    ByteBuffer late = postponed.isEmpty() ? null : postponed.get(number);
    if (late != null) {
      inode.load(io.version, late, 0);
    } else {
      inode.load(io.version, io.read(block(number)), offset(number));
    }
    return inode;
  }

  /** Reads the inodes from {@code first} to {@code last} in one transfer, as the cache has them. */
  public Span read(int first, int last) throws IOException {
    int length = (int) (block(last) - block(first) + 1) * io.blockSize;
    ByteBuffer data = io.blocks.readBytes(block(first) * io.blockSize, length);
    return new Span(io.version, data.order(io.superblock.order()), first, offset(first));
  }

  /** Returns whether the blocks before the first data zone have room for an inode. */
  public boolean hasRoomFor(long number) {
    return firstBlock + (number - 1) / perBlock < io.blockOf(io.superblock.firstZone());
  }

  public void store(Inode inode, int rank) throws IOException {
    if (postponed.isEmpty() || !postponed.containsKey(inode.number)) {
      write(inode, rank);
    } else if (rank == WriteOrder.UNLINK) {
      remember(inode);
    } else {
      write(inode, WriteOrder.UNLINK);
      postponed.remove(inode.number);
      write(inode, rank);
    }
  }

  /** Stores an inode with the rank {@link WriteOrder#UNLINK}, by the next barrier at the latest. */
  public void postpone(Inode inode) throws IOException {
    remember(inode);
    io.postponing = this;
    if (postponed.size() > MAX_POSTPONED) {
      catchUp();
    }
  }

  public boolean isPostponed(Inode inode) {
    return postponed.containsKey(inode.number);
  }

  public boolean hasPostponed() {
    return !postponed.isEmpty();
  }

  /** Gives the cache all that was postponed. */
  public void catchUp() throws IOException {
    for (int number : new TreeSet<>(postponed.keySet())) {
      write(read(number), WriteOrder.UNLINK);
      postponed.remove(number);
    }
  }

  /** Returns the size above which an inode is damaged. Only regular files are sparse. */
  public long sizeLimit(Inode inode) {
    return inode.isDirectory() ? Math.min(largestFile, io.di.sizeInBytes()) : largestFile;
  }

  private void remember(Inode inode) {
    ByteBuffer data = ByteBuffer.allocate(io.version.inodeSize);
    inode.store(io.version, data, 0);
    postponed.put(inode.number, data);
  }

  private void write(Inode inode, int rank) throws IOException {
    Unit unit = io.blocks.read(block(inode.number));
    inode.store(io.version, io.view(unit), offset(inode.number));
    io.blocks.mark(unit, rank);
  }

  private long block(int number) {
    return firstBlock + (number - 1) / perBlock;
  }

  private int offset(int number) {
    return (number - 1) % perBlock * io.version.inodeSize;
  }

  /** A copy of a part of the table, in which inode {@code first} is at {@code offset}. */
  public record Span(Version version, ByteBuffer data, int first, int offset) {
    public Inode get(int number) {
      Inode inode = new Inode(number);
      inode.load(version, data, offset + (number - first) * version.inodeSize);
      return inode;
    }
  }
}

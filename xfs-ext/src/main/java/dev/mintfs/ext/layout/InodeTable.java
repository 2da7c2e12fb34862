package dev.mintfs.ext.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * The inodes of all groups.
 *
 * <p>An inode that is replaced shares its block with new ones, and without a journal a block that
 * goes back and forth between two ranks costs flushes each time. No other rank waits for {@link
 * WriteOrder#UNLINK}, so such a change can be {@linkplain #postpone postponed} until a barrier.
 */
public final class InodeTable {
  private static final int REMEMBERED = 256;

  private final VolumeIo io;
  private final Geometry geometry;
  private final Groups groups;

  /** Inodes whose checksum was right. A copy asks for each one several times in a row. */
  private final AtomicLongArray verified = new AtomicLongArray(REMEMBERED);

  /** The inodes whose last state is in no block yet, by number. */
  private final TreeMap<Long, byte[]> postponed = new TreeMap<>();

  public InodeTable(VolumeIo io, Groups groups) {
    this.io = io;
    this.groups = groups;
    geometry = io.geometry;
  }

  /** Returns an inode as it is. */
  public Inode read(long number) throws IOException {
    if (number < 1 || number > geometry.inodes) {
      throw MintException.damaged("inode " + number + " is not among the " + geometry.inodes);
    }
    Inode inode = new Inode(io, number);
    byte[] late = postponed.isEmpty() ? null : postponed.get(number);
    if (late != null) {
      inode.data.put(0, late);
      return inode;
    }
    long offset = offsetOf(number);
    io.read(offset / io.blockSize).get((int) (offset % io.blockSize), inode.data.array());
    return inode;
  }

  /** Returns an inode whose own fields make sense. It may have no links. */
  public Inode get(long number) throws IOException {
    Inode inode = read(number);
    if (inode.mode() == 0) {
      throw inode.damaged("it is empty");
    }
    int slot = (int) (number % REMEMBERED);
    if (verified.get(slot) != number) {
      if (inode.hasBadChecksum()) {
        throw inode.damaged("bad checksum");
      }
      verified.set(slot, number);
    }
    NodeType type = inode.type();
    if (inode.fieldsEnd() > geometry.inodeSize || inode.fieldsEnd() % 4 != 0) {
      throw inode.damaged("its fields cannot end at byte " + inode.fieldsEnd());
    }
    long most =
        switch (type) {
          case DIRECTORY -> geometry.blocks * io.blockSize;
          case SYMLINK -> io.blockSize;
          default -> (long) io.blockSize << 32;
        };
    if (inode.size() < 0 || inode.size() > most) {
      throw inode.damaged("a size of " + Long.toUnsignedString(inode.size()) + " is impossible");
    }
    return inode;
  }

  public void store(Inode inode, int rank) throws IOException {
    if (!postponed.isEmpty() && postponed.containsKey(inode.number)) {
      if (rank == WriteOrder.UNLINK) {
        postpone(inode);
        return;
      }
      catchUp(inode.number);
    }
    inode.seal();
    write(inode.number, inode.data.array(), rank);
  }

  /** Stores an inode with the rank {@link WriteOrder#UNLINK}, by the next barrier at the latest. */
  public void postpone(Inode inode) throws IOException {
    if (io.draft.isStepwise()) {
      inode.seal();
      remember(inode.number, inode.data.array().clone());
    } else {
      store(inode, WriteOrder.UNLINK);
    }
  }

  /** Returns how many inodes are postponed. */
  public int postponed() {
    return postponed.size();
  }

  /** Stores an inode now, if it is postponed. */
  public void catchUp(long number) throws IOException {
    byte[] late = postponed.get(number);
    if (late != null) {
      write(number, late, WriteOrder.UNLINK);
      remember(number, null);
    }
  }

  /** Gives the cache all that was postponed. Comes between operations. */
  public void catchUp() throws IOException {
    while (!postponed.isEmpty()) {
      catchUp(postponed.firstKey());
      io.draft.keep();
      io.draft.publish();
    }
  }

  /** Zeroes the slots of a group that are about to count, and the rest of their last block. */
  public void initialize(int group, int from, int to) throws IOException {
    long start = offsetOf((long) group * geometry.inodesPerGroup + 1);
    long end = start + (long) to * geometry.inodeSize;
    for (long at = start + (long) from * geometry.inodeSize; at < end; ) {
      long number = at / io.blockSize;
      int within = (int) (at % io.blockSize);
      if (within == 0) {
        io.write(number, io.newBlock(), WriteOrder.DATA);
      } else if (!isZero(
          io.read(number), within, (int) Math.min(end - at, io.blockSize - within))) {
        HeldBlock block = io.edit(number);
        Arrays.fill(block.bytes, within, io.blockSize, (byte) 0);
        io.draft.mark(block, WriteOrder.DATA);
      }
      at += io.blockSize - within;
    }
  }

  private void remember(long number, byte @Nullable [] bytes) {
    byte[] old = bytes == null ? postponed.remove(number) : postponed.put(number, bytes);
    io.draft.onUndo(() -> postponed.compute(number, (key, value) -> old));
  }

  private void write(long number, byte[] bytes, int rank) throws IOException {
    long offset = offsetOf(number);
    HeldBlock block = io.edit(offset / io.blockSize);
    block.put((int) (offset % io.blockSize), bytes);
    io.draft.mark(block, rank);
  }

  private static boolean isZero(ByteBuffer data, int from, int length) {
    for (int at = from; at < from + length; at += Long.BYTES) {
      if (data.getLong(at) != 0) {
        return false;
      }
    }
    return true;
  }

  private long offsetOf(long number) throws IOException {
    long slot = (number - 1) % geometry.inodesPerGroup;
    return groups.tableOf(geometry.groupOfInode(number)) * io.blockSize + slot * geometry.inodeSize;
  }
}

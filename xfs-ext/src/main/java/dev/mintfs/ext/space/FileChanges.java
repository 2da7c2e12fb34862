package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Attributes;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Set;
import java.util.TreeSet;

/**
 * The changes of a file that can be of any size. Each takes as many operations as it needs, so that
 * none outgrows the journal or the heap, and between them the volume is sound.
 */
public final class FileChanges {
  private static final int FROZEN = Inode.IMMUTABLE | Inode.APPEND_ONLY;
  private static final int MOST_UNPACKED = 4096;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final FileContents contents;
  private final Xattrs xattrs;
  private final Orphans orphans;
  private final Transactions transactions;

  /** The files with nodes of extents that have changed since {@link #packTrees}. */
  private final Set<Long> unpacked = new TreeSet<>();

  public FileChanges(
      InodeTable inodes,
      FileContents contents,
      Xattrs xattrs,
      Orphans orphans,
      Transactions transactions) {
    this.inodes = inodes;
    this.contents = contents;
    this.xattrs = xattrs;
    this.orphans = orphans;
    this.transactions = transactions;
    io = transactions.io;
    allocator = transactions.allocator;
  }

  public void write(long file, long position, ByteBuffer buffer, Instant now) throws IOException {
    if (unpacked.size() > MOST_UNPACKED) {
      packTrees();
    }
    for (long start = position - buffer.position(); buffer.hasRemaining(); ) {
      long at = start + buffer.position();
      transactions.apply(
          () -> {
            Inode inode = inodes.get(file);
            inode.requireNone(at == inode.size() ? Inode.IMMUTABLE : FROZEN);
            long allocated = inode.allocated();
            contents.write(inode, at, buffer);
            noteChange(inode, allocated);
            Attributes.modified(inode, now);
            inodes.store(inode, WriteOrder.INODE);
          });
    }
  }

  public void truncate(long file, long size, Instant now) throws IOException {
    Inode before = inodes.get(file);
    long oldSize = before.size();
    // What takes several operations must not stop on damage halfway.
    if (size < oldSize
        && before.allocated() / io.blockSize - io.blocksIn(size) > allocator.stepBlocks / 4) {
      contents.requireReleasable(before);
    }
    boolean[] tail = {false};
    long unfinished =
        transactions.run(
            () -> {
              Inode inode = inodes.get(file);
              inode.requireNone(FROZEN);
              contents.resize(inode, size);
              Attributes.modified(inode, now);
              inodes.store(inode, WriteOrder.INODE);
              tail[0] = size < oldSize && contents.hasTail(inode);
              if (tail[0]) {
                io.draft.fence();
              }
              return size < oldSize && !trim(inode, now) ? 1 : 0;
            });
    if (tail[0]) {
      // The zeros must not show under the old size.
      transactions.barrier();
      contents.clearTail(inodes.get(file));
    }
    if (unfinished != 0) {
      trim(file, now);
    }
  }

  /** Releases all that lies past a file's size. */
  public void trim(long file, Instant now) throws IOException {
    while (transactions.run(() -> trim(inodes.get(file), now) ? 1 : 0) == 0) {
      // Each round has released as much as suits one operation.
    }
  }

  /** Frees an inode that has no name, with all that it has. */
  public void delete(long number, Instant now) throws IOException {
    unpacked.remove(number);
    while (transactions.run(() -> delete(inodes.get(number), now) ? 1 : 0) == 0) {
      // Each round has released as much as suits one operation.
    }
  }

  /** Finishes the orphans that an earlier mount has left. */
  public void recover(Instant now) throws IOException {
    orphans.all();
    finishOrphans(now);
    if (io.currentSuperblock().has(FeatureFlag.ORPHAN_PRESENT)) {
      for (long block : orphans.blocksOfFile()) {
        while (transactions.run(() -> orphans.moveToList(block, now) ? 1 : 0) != 0) {
          finishOrphans(now);
        }
      }
      transactions.apply(
          () -> {
            Superblock superblock = io.currentSuperblock();
            superblock.set(FeatureFlag.ORPHAN_PRESENT, false);
            io.store(superblock);
          });
    }
  }

  /** Finishes all orphans. Nobody has any of them open. */
  public void finishOrphans(Instant now) throws IOException {
    for (long number; (number = orphans.next()) != 0; ) {
      Inode inode = inodes.get(number);
      if (inode.links() == 0) {
        delete(number, now);
        continue;
      }
      if (inode.is(NodeType.FILE) && contents.hasTail(inode)) {
        transactions.barrier();
        contents.clearTail(inode);
      }
      trim(number, now);
    }
  }

  /** Packs the trees of extents that changes have left sparse. */
  public void packTrees() throws IOException {
    for (long file : unpacked) {
      try {
        pack(file);
      } catch (MintException e) {
        // A sparse tree is no fault, so nothing fails for want of packing it.
        if (e.code() != ErrorCode.ENOSPC) {
          Damage.require(e);
        }
      }
    }
    unpacked.clear();
  }

  private void noteChange(Inode inode, long allocatedBefore) throws MintException {
    if (inode.allocated() != allocatedBefore && ExtentTree.depthOf(inode) > 0) {
      unpacked.add(inode.number);
    }
  }

  private void pack(long file) throws IOException {
    ExtentPacker packer = new ExtentPacker(new ExtentTree(io, allocator), allocator);
    for (int depth = 0; depth < ExtentTree.depthOf(inodes.get(file)); depth++) {
      long index = packer.isSparse(inodes.get(file), depth) ? 0 : ExtentNode.END;
      while (index < ExtentNode.END) {
        index = fill(packer, file, depth, index);
      }
    }
  }

  private long fill(ExtentPacker packer, long file, int depth, long index) throws IOException {
    return transactions.run(
        () -> {
          Inode inode = inodes.get(file);
          long next = packer.fill(inode, depth, index);
          inodes.store(inode, WriteOrder.INODE);
          return next;
        });
  }

  private boolean trim(Inode inode, Instant now) throws IOException {
    long allocated = inode.allocated();
    boolean done = contents.trim(inode);
    noteChange(inode, allocated);
    if (!done) {
      orphans.add(inode, now);
    } else if (inode.links() > 0) {
      orphans.remove(inode, now);
    }
    inodes.store(inode, WriteOrder.INODE);
    return done;
  }

  private boolean delete(Inode inode, Instant now) throws IOException {
    // Its tables and a shared block of attributes change only once the disk has it as deleted.
    io.draft.beforeFence(() -> inodes.catchUp(inode.number));
    if (inode.hasMap()) {
      boolean done = contents.mapOf(inode).cut(inode, 0);
      if (!done) {
        // The size of a directory or a link says what its map is, so only a file's can go early.
        if (inode.is(NodeType.FILE)) {
          inode.setSize(0);
        }
        inodes.store(inode, WriteOrder.UNLINK);
        return false;
      }
    }
    orphans.remove(inode, now);
    inode.setSize(0);
    xattrs.replaceBlock(inode, 0, WriteOrder.UNLINK);
    allocator.releaseInode(inode);
    return true;
  }
}

package dev.mintfs.ext.check;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.InlineData;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.LongTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.layout.Xattr;
import dev.mintfs.ext.layout.XattrArea;
import dev.mintfs.ext.space.BlockMap;
import dev.mintfs.ext.space.Extent;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Examines each inode that is in use, once, and claims it and its blocks. */
final class InodeCheck {
  /** Linux fills a page, whatever the size of a block. */
  private static final int PAGE = 4096;

  final Claims claims;

  private final Structures volume;
  private final VolumeIo io;
  private final FaultLog faults;
  private final Transactions transactions;
  private final Set<Long> orphans;
  private final Instant now;

  /** By block of extended attributes: how many inodes have it, and for a shared one which does. */
  private final LongTable xattrUsers = new LongTable();

  private final LongTable xattrOwners = new LongTable();
  private long examined;

  InodeCheck(
      Structures volume, FaultLog faults, Transactions transactions, Set<Long> orphans, Instant now)
      throws IOException {
    this.volume = volume;
    this.faults = faults;
    this.transactions = transactions;
    this.orphans = orphans;
    this.now = now;
    io = volume.io;
    claims = new Claims(io.geometry, volume.allocator.zones());
  }

  /** Takes the inodes that are the volume's own. */
  void checkOwn() throws IOException {
    claims.inodes.addAll(new Run(Inode.ROOT, io.geometry.firstInode - 1 - Inode.ROOT));
    claims.addInode(Inode.BAD_BLOCKS);
    long mmp = io.has(FeatureFlag.MMP) ? io.superblock.get(Superblock.MMP_BLOCK) : 0;
    if (mmp > 0 && mmp < io.geometry.blocks) {
      claims.shareBlocks(new Run(mmp, 1));
    }
    for (long number = 1; number < Geometry.OLD_FIRST_INODE; number++) {
      try {
        checkReserved(volume.inodes.read(number));
      } catch (MintException e) {
        report(e, Place.ofInode(number));
      }
    }
    for (Field field :
        List.of(
            Superblock.JOURNAL_INODE,
            Superblock.ORPHAN_FILE_INODE,
            Superblock.PROJECT_QUOTA_INODE)) {
      long number = io.superblock.get(field);
      if (number >= io.geometry.firstInode
          && number <= io.geometry.inodes
          && volume.isInternal(number)) {
        claim(number, Place.ofInode(number), false);
      }
    }
  }

  /** Takes the orphans that no name has led to. */
  void checkOrphans() throws IOException {
    for (long number : orphans) {
      if (!claims.hasInode(number) && volume.inodes.read(number).links() == 0) {
        claim(number, Place.ofInode(number), false);
      }
    }
  }

  /**
   * Takes an inode that has not been claimed, and returns it unless its own fields are damaged.
   *
   * @param named whether it must be one that a name can lead to
   */
  @Nullable Inode claim(long number, Place place, boolean named) throws IOException {
    claims.addInode(number);
    faults.progress(++examined, io.geometry.inodes - io.superblock.get(Superblock.FREE_INODES) + 1);
    Inode inode = null;
    try {
      inode = named ? volume.node(number) : volume.inodes.get(number);
      if (inode.isDirectory()) {
        claims.directories[io.geometry.groupOfInode(number)]++;
      }
      examine(inode, place);
    } catch (MintException e) {
      report(e, place);
    }
    return inode;
  }

  void checkSharedXattrs() throws IOException {
    for (long block : xattrOwners.keys()) {
      Inode owner = volume.inodes.get(xattrOwners.get(block));
      int stated = XattrArea.users(XattrArea.block(io, owner));
      int users = (int) xattrUsers.get(block);
      if (stated < users || (stated > users && !faults.isBeforeWriting())) {
        String problem = "its count of users is " + stated + ", not " + users;
        faults.ofCut(
            FaultLog.Stage.INODES,
            new Fault(
                "xattr-count", "block " + block, problem, "corrected it", severity(stated, users)),
            () ->
                transactions.apply(
                    () -> XattrArea.storeBlock(io, block, io.copy(block), users, WriteOrder.DATA)));
      }
    }
  }

  /** A count that is too low has something freed while it is in use. */
  static Severity severity(long stated, long found) {
    return stated < found ? Severity.BLOCKS_WRITING : Severity.HARMLESS;
  }

  private void checkReserved(Inode inode) throws IOException {
    if (inode.number == Inode.RESIZE && io.has(FeatureFlag.RESIZE_INODE)) {
      checkResizeInode(volume.inodes.get(inode.number));
    } else if (inode.number == Inode.BAD_BLOCKS && inode.allocated() > 0) {
      volume.contents.mapOf(inode).walk(inode, new Tally(inode, true));
    } else if (inode.number != Inode.ROOT
        && inode.number != Inode.BAD_BLOCKS
        && inode.mode() != 0) {
      examine(volume.inodes.get(inode.number), Place.ofInode(inode.number));
    }
  }

  /** Its one table lists the reserved descriptor blocks, and so is a witness of their number. */
  private void checkResizeInode(Inode inode) throws IOException {
    long table = Integer.toUnsignedLong(inode.data.getInt(Inode.RESIZE_TABLE_AT));
    io.requireInside(inode, table, 1);
    claims.addBlocks(inode, new Run(table, 1));
    ByteBuffer expected = io.newBlock();
    Geometry geometry = io.geometry;
    for (int i = 0; i < geometry.reservedDescriptorBlocks; i++) {
      int index = geometry.descriptorBlocks + i;
      expected.putInt(4 * index % io.blockSize, (int) (geometry.descriptorsAt(0) + index));
    }
    if (!expected.equals(io.read(table))) {
      throw inode.damaged("it does not list the blocks that are reserved for descriptors");
    }
  }

  private void examine(Inode inode, Place place) throws IOException {
    requireFeature(inode, Inode.EXTENTS, FeatureFlag.EXTENT);
    requireFeature(inode, Inode.INLINE, FeatureFlag.INLINE_DATA);
    requireFeature(inode, Inode.INDEXED, FeatureFlag.DIR_INDEX);
    requireFeature(inode, Inode.ENCRYPTED, FeatureFlag.ENCRYPT);
    requireFeature(inode, Inode.CASEFOLDED, FeatureFlag.CASEFOLD);
    if (inode.has(Inode.INDEXED | Inode.CASEFOLDED) && !inode.isDirectory()) {
      throw inode.damaged("it has a flag that only a directory can have");
    }
    boolean orphan = orphans.contains(inode.number);
    if (inode.deleted() != 0 && !orphan) {
      throw inode.damaged("it is in use, but has a time of deletion");
    }
    Tally tally = new Tally(inode, false);
    if (inode.hasMap()) {
      volume.contents.mapOf(inode).walk(inode, tally);
    } else if (inode.has(Inode.INLINE)) {
      InlineData.read(inode);
    }
    boolean countable = checkXattrs(inode, tally);
    long bytes = (tally.clusters * io.blockSize) << io.geometry.clusterShift;
    if (countable && bytes != inode.allocated()) {
      String problem = "it states " + inode.allocated() + " bytes of blocks, but has " + bytes;
      faults.ofCut(
          FaultLog.Stage.INODES,
          new Fault("block-count", place.toString(), problem, "corrected it", Severity.HARMLESS),
          () -> transactions.apply(() -> setAllocated(inode.number, bytes)));
    }
    // Only a regular file is ever shortened. A directory would lose names.
    if (inode.hasMap() && !(orphan && (inode.links() == 0 || inode.is(NodeType.FILE)))) {
      checkSize(inode, tally.end, place);
    }
    if (inode.is(NodeType.SYMLINK)
        && !orphan
        && !inode.has(Inode.ENCRYPTED)
        && !faults.isBeforeWriting()
        && volume.contents.readTarget(inode).length != inode.size()) {
      throw inode.damaged("the target of the link is shorter than its size of " + inode.size());
    }
  }

  private void checkSize(Inode inode, long end, Place place) throws IOException {
    long size = inode.size();
    long blocks = io.blocksIn(size);
    if (size > volume.contents.sizeLimit(volume.contents.mapOf(inode)) + io.blockSize
        || (!inode.is(NodeType.FILE) && end < blocks)
        || (inode.isDirectory() && size % io.blockSize != 0)) {
      throw inode.damaged("its blocks do not fit its size of " + size);
    }
    long allowed =
        inode.isDirectory() || io.wasCut ? blocks : io.blocksIn((size / PAGE + 1) * PAGE);
    boolean preallocated = inode.isDirectory() && io.has(FeatureFlag.DIR_PREALLOC);
    if (end > allowed && !inode.has(Inode.VERITY) && !preallocated) {
      faults.ofCut(
          FaultLog.Stage.INODES,
          new Fault(
              "past-end",
              place.toString(),
              "it has blocks past its size of " + size,
              "freed them",
              Severity.HARMLESS),
          () -> volume.changes(transactions).trim(inode.number, now));
    }
  }

  /** Returns false if other inodes hold some values, whose blocks count for this one too. */
  private boolean checkXattrs(Inode inode, Tally tally) throws IOException {
    long block = inode.xattrBlock();
    boolean countable = true;
    for (Xattr xattr : volume.xattrs.all(inode)) {
      if (xattr.valueInode != 0) {
        countable = false;
        if (!io.has(FeatureFlag.EA_INODE) || inode.has(Inode.XATTR_VALUE)) {
          throw inode.damaged("an extended attribute points to an inode");
        }
        volume.xattrs.valueOf(inode, xattr);
        if (!claims.hasInode(xattr.valueInode)) {
          claim(xattr.valueInode, Place.ofInode(xattr.valueInode), false);
        }
      }
    }
    if (block != 0) {
      long users = Math.max(0, xattrUsers.get(block));
      ByteBuffer data = XattrArea.block(io, inode);
      if (users == 0) {
        claims.addBlocks(inode, new Run(block, 1));
        if (XattrArea.hasBadChecksum(io, block, data)) {
          torn(
              block,
              () -> XattrArea.storeBlock(io, block, data, XattrArea.users(data), WriteOrder.DATA));
        }
      }
      // A second user of a block that states one is found as a claim of the same block.
      if (XattrArea.users(data) > 1) {
        xattrUsers.put(block, users + 1);
        xattrOwners.put(block, inode.number);
      }
      tally.clusters++;
    }
    return countable;
  }

  private void setAllocated(long number, long bytes) throws IOException {
    Inode inode = volume.inodes.get(number);
    inode.setAllocated(bytes);
    if (inode.hasMap() && inode.has(Inode.EXTENTS)) {
      // This frees no data. It lowers a tree that a cut has left half shortened.
      volume.contents.mapOf(inode).cut(inode, BlockMap.MAX_BLOCKS + 1);
    }
    volume.inodes.store(inode, WriteOrder.INODE);
  }

  private void requireFeature(Inode inode, int flag, FeatureFlag feature) throws MintException {
    if (inode.has(flag) && !io.has(feature)) {
      throw inode.damaged("it needs the feature " + feature + ", which the volume lacks");
    }
  }

  private void torn(long block, Transactions.Change reseal) {
    faults.torn("block " + block, () -> transactions.apply(reseal));
  }

  private void report(MintException damage, Place place) throws MintException {
    faults.grave("inode", place, damage);
  }

  /** Claims and counts the blocks of one inode. */
  private final class Tally implements BlockMap.Visitor {
    long clusters;

    /** The index after the last block that has data. */
    long end;

    private final Inode inode;
    private final boolean sharing;

    /** Under bigalloc, an extent can start in the cluster in which the one before ends. */
    private long lastCluster = -1;

    Tally(Inode inode, boolean anywhere) {
      this.inode = inode;
      sharing = anywhere || io.has(FeatureFlag.SHARED_BLOCKS);
    }

    @Override
    public void data(Extent extent) throws IOException {
      end = extent.unwritten() ? end : extent.end();
      Run blocks = extent.blocks();
      if (io.geometry.clusterShift > 0 && io.geometry.bitOf(blocks.start()) == lastCluster) {
        long start = (lastCluster + 1) << io.geometry.clusterShift;
        blocks = new Run(start, blocks.end() - start);
      }
      if (blocks.length() <= 0) {
        return;
      }
      if (sharing) {
        claims.shareBlocks(blocks);
      } else {
        claims.addBlocks(inode, blocks);
      }
      clusters += claims.bitsOf(blocks).length();
      lastCluster = claims.bitsOf(blocks).end() - 1;
    }

    @Override
    public void node(long block) throws IOException {
      claims.addBlocks(inode, new Run(block, 1));
      clusters++;
    }

    @Override
    public void torn(long block, ByteBuffer sealed) {
      InodeCheck.this.torn(block, () -> io.write(block, sealed, WriteOrder.DATA));
    }
  }
}

package dev.mintfs.ext.layout;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** A drive, seen as the blocks of one volume, each in its newest state. */
public final class VolumeIo {
  public final Di di;

  /** As it was at the start. {@link #currentSuperblock} follows the changes. */
  public final Superblock superblock;

  public final Geometry geometry;
  public final ByteOrder order;
  public final Blocks blocks;
  public final Draft draft;
  public final int blockSize;

  /** The block after the last that is both in the volume and on the drive. */
  public final long presentBlocks;

  public final boolean hasChecksums;
  public final boolean hasGroupChecksums;
  public final int seed;

  /**
   * Whether this driver left the volume while changing it without a journal. Blocks may then be
   * torn, so that only the checksums of inodes and descriptors still say something. Other systems
   * keep no {@link WriteOrder}, so what they leave cannot be told from damage.
   */
  public final boolean wasCut;

  private @Nullable LoggedBlocks logged;

  public VolumeIo(Bio bio, Di di, Superblock superblock, @Nullable LoggedBlocks logged)
      throws IOException {
    this.di = di;
    this.superblock = superblock;
    this.logged = logged;
    geometry = new Geometry(superblock);
    order = superblock.order();
    blockSize = geometry.blockSize;
    if (blockSize < di.logicalSectorSize()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "ext blocks of "
              + blockSize
              + " bytes are smaller than the drive's sectors of "
              + di.logicalSectorSize());
    }
    presentBlocks = Math.min(geometry.blocks, di.sizeInBytes() / blockSize);
    if (geometry.descriptorsAt(0) + geometry.descriptorBlocks >= presentBlocks) {
      throw MintException.damaged(
          "superblock: the drive is too small for " + geometry.groups + " groups");
    }
    blocks = new Blocks(bio, di, 0, blockSize);
    draft = new Draft(bio, di, blocks);
    hasChecksums = has(FeatureFlag.METADATA_CSUM);
    hasGroupChecksums = hasChecksums || has(FeatureFlag.UNINIT_BG);
    seed = superblock.checksumSeed();
    wasCut = superblock.isMarkedAsInUse() && !has(FeatureFlag.HAS_JOURNAL);
  }

  public boolean has(FeatureFlag feature) {
    return superblock.has(feature);
  }

  /** Returns whether a block of metadata with a wrong checksum is damaged. */
  public boolean verifiesBlocks() {
    return hasChecksums && !wasCut;
  }

  /** Returns the blocks that await their replay, if any do. */
  public @Nullable LoggedBlocks logged() {
    return logged;
  }

  /** Notes that the logged blocks are in their places. */
  public void replayed() {
    logged = null;
  }

  /** Returns a block's bytes, which are valid until the next call of the cache, or change. */
  public ByteBuffer read(long block) throws IOException {
    HeldBlock held = draft.find(block);
    if (held != null) {
      return held.view();
    }
    requirePresent(block + 1);
    LoggedBlocks log = logged;
    ByteBuffer data =
        log != null && log.has(block) ? log.read(blocks, block) : blocks.read(block).data();
    return data.order(order);
  }

  /** Returns a block's bytes for the caller to keep. */
  public ByteBuffer copy(long block) throws IOException {
    return newBlock().put(0, read(block), 0, blockSize);
  }

  /** Returns a block's worth of zeros. */
  public ByteBuffer newBlock() {
    return ByteBuffer.allocate(blockSize).order(order);
  }

  /** Returns a block to change, and then to {@linkplain Draft#mark mark}. */
  public HeldBlock edit(long block) throws IOException {
    HeldBlock held = draft.find(block);
    if (held != null) {
      return draft.touch(held);
    }
    ByteBuffer data = read(block);
    held = draft.hold(block);
    data.get(0, held.bytes);
    return held;
  }

  /** Replaces all of a block without reading it, as a step with a rank. */
  public void write(long block, ByteBuffer data, int rank) throws IOException {
    requirePresent(block + 1);
    HeldBlock held = draft.find(block);
    held = held == null ? draft.hold(block) : draft.touch(held);
    data.get(0, held.bytes);
    draft.mark(held, rank);
  }

  public Superblock currentSuperblock() throws IOException {
    return new Superblock(read(geometry.superblockOf(0)), Superblock.OFFSET % blockSize);
  }

  /** Stores a changed {@link #currentSuperblock} within an operation. */
  public void store(Superblock changed) throws IOException {
    if (draft.isStepwise()) {
      // The first operation has its copy from before the flag went off.
      changed.markAsInUse();
    }
    HeldBlock block = edit(geometry.superblockOf(0));
    changed.writeOver(block.view(), Superblock.OFFSET % blockSize);
    draft.mark(block, WriteOrder.GROUP);
  }

  /** Switches a feature on within an operation, when the first file needs it. */
  public void enable(FeatureFlag feature) throws IOException {
    Superblock current = has(feature) ? superblock : currentSuperblock();
    if (!current.has(feature)) {
      current.set(feature, true);
      store(current);
    }
  }

  /** Returns the superblock that the cache has, whatever the draft and the journal hold. */
  public Superblock storedSuperblock() throws IOException {
    return new Superblock(
        blocks.read(geometry.superblockOf(0)).data(), Superblock.OFFSET % blockSize);
  }

  /** Gives the cache a superblock at once. */
  public void storeDirectly(Superblock changed) throws IOException {
    Unit unit = blocks.read(geometry.superblockOf(0));
    changed.writeOver(unit.data(), Superblock.OFFSET % blockSize);
    blocks.mark(unit, WriteOrder.DATA);
  }

  /** Returns how many blocks it takes to hold so many bytes. */
  public long blocksIn(long bytes) {
    return Geometry.ceilDiv(bytes, blockSize);
  }

  /** Makes sure that blocks to which an inode points are within the volume. */
  public void requireInside(Inode inode, long start, long length) throws MintException {
    if (start <= geometry.superblockOf(0) || start > geometry.blocks - length) {
      long block = start <= geometry.superblockOf(0) ? start : start + length - 1;
      throw inode.damaged("block " + block + " is outside the volume");
    }
  }

  /** Makes sure that the drive has the blocks before this one. */
  public void requirePresent(long end) throws MintException {
    if (end > presentBlocks) {
      throw MintException.damaged("block " + (end - 1) + " lies beyond the end of the drive");
    }
  }
}

package dev.mintfs.ext.space;

import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.DirtyFlag;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/**
 * For a volume without a journal: gives the cache each operation as it ends, in the steps of the
 * {@link WriteOrder}. The clean flag is off from the first of them until the volume is closed.
 */
public final class RankedTransactions extends Transactions {
  private static final int MAX_POSTPONED = 8192;

  private final InodeTable inodes;
  private final Options options;
  private final DirtyFlag flag = new CleanFlag();

  /** Whether freeing was interrupted, so that the draft has an operation that has not ended. */
  private boolean freeing;

  public RankedTransactions(VolumeIo io, Allocator allocator, InodeTable inodes, Options options) {
    super(io, allocator);
    this.inodes = inodes;
    this.options = options;
    io.draft.recordSteps();
  }

  @Override
  public boolean holdsChanges() {
    return freeing || io.draft.size() > 0 || allocator.hasReleased() || inodes.postponed() > 0;
  }

  @Override
  public void close() throws IOException {
    if (flag.isRaised()) {
      settle();
      Superblock superblock = io.storedSuperblock();
      if (!io.superblock.isClean() && !io.wasCut) {
        // Another system left the flag off, and it stays so.
        io.blocks.sync();
        superblock.unmark();
      }
      allocator.sumUp(superblock);
      superblock.set(Superblock.WRITTEN, options.now().getEpochSecond());
      io.storeDirectly(superblock);
      flag.restore();
    }
  }

  @Override
  void before() throws IOException {
    if (freeing
        || allocator.mustFree()
        || allocator.blocksToFree() > allocator.stepBlocks
        || inodes.postponed() > MAX_POSTPONED) {
      barrier();
    }
    io.draft.publish();
  }

  @Override
  void accept() throws IOException {
    flag.raise();
  }

  @Override
  void after() throws IOException {
    io.draft.publish();
  }

  @Override
  void settle() throws IOException {
    if (!freeing) {
      io.draft.publish();
      inodes.catchUp();
      io.blocks.sync();
    }
    freeing = true;
    allocator.freeReleased();
    io.draft.keep();
    freeing = false;
    io.draft.publish();
  }

  private final class CleanFlag extends DirtyFlag {
    CleanFlag() {
      super(RankedTransactions.this);
    }

    @Override
    protected boolean set() throws IOException {
      Superblock superblock = io.storedSuperblock();
      superblock.markAsInUse();
      io.storeDirectly(superblock);
      io.blocks.sync();
      return io.superblock.isClean();
    }

    @Override
    protected void clear() throws IOException {
      Superblock superblock = io.storedSuperblock();
      superblock.setClean(true);
      io.storeDirectly(superblock);
    }
  }
}

package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.journal.LogWriter;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/**
 * Gathers operations in the draft, and commits them together: at a sync, when the draft has grown
 * large, or when released space is needed. Only then does the cache get their blocks.
 *
 * <p>Each transaction frees what it has released and has the superblock's totals, so a replay
 * leaves nothing to mend. One whose commit has failed takes no more operations until that has
 * succeeded.
 */
public final class JournalledTransactions extends Transactions {
  private static final int MOST_BYTES = 4 << 20;

  private enum State {
    OPEN,
    CLOSING,
    CLOSED,
    COMMITTED
  }

  private final LogWriter log;
  private final Options options;

  /** From so many blocks on, the next operation starts a new transaction. */
  private final long full;

  private State state = State.OPEN;

  public JournalledTransactions(
      VolumeIo io, Allocator allocator, Journal journal, Options options) {
    super(io, allocator);
    this.options = options;
    log = new LogWriter(journal);
    // Two transactions should fit the log together.
    full = Math.min(MOST_BYTES / io.blockSize, log.capacity() / 2 - allocator.stepBlocks / 2);
  }

  @Override
  public boolean holdsChanges() {
    return state != State.OPEN || io.draft.size() > 0 || allocator.hasReleased();
  }

  @Override
  public void close() throws IOException {
    settle();
    log.empty();
    Superblock superblock = io.storedSuperblock();
    if (superblock.has(FeatureFlag.NEEDS_RECOVERY)) {
      superblock.set(FeatureFlag.NEEDS_RECOVERY, false);
      io.storeDirectly(superblock);
    }
  }

  @Override
  void before() throws IOException {
    if (state != State.OPEN || size() >= full || allocator.mustFree()) {
      barrier();
    }
  }

  @Override
  void accept() throws MintException {
    if (size() + allocator.stepBlocks > log.capacity()) {
      throw new MintException(ErrorCode.ENOSPC, "the journal is too small for this change");
    }
  }

  @Override
  void after() {}

  @Override
  void settle() throws IOException {
    if (state == State.OPEN && holdsChanges()) {
      state = State.CLOSING;
    }
    if (state == State.CLOSING) {
      allocator.freeReleased();
      Superblock superblock = io.currentSuperblock();
      allocator.sumUp(superblock);
      superblock.set(Superblock.WRITTEN, options.now().getEpochSecond());
      superblock.set(FeatureFlag.NEEDS_RECOVERY, true);
      io.store(superblock);
      io.draft.keep();
      state = State.CLOSED;
    }
    if (state == State.CLOSED) {
      log.commit(io.draft.sorted(), options.now());
      state = State.COMMITTED;
    }
    if (state == State.COMMITTED) {
      io.draft.publish();
      state = State.OPEN;
    }
  }

  private long size() {
    return io.draft.size() + allocator.blocksToFree() + 1L;
  }
}

package dev.mintfs.ext.journal;

import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.HeldBlock;
import dev.mintfs.ext.layout.LoggedBlocks;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;

/**
 * Commits transactions, in two rounds that each end with a sync.
 *
 * <ol>
 *   <li>The blocks go to the log. The sync also takes the files' data to the disk, which is what
 *       ordered mode asks for, and the blocks of the transaction before to their places.
 *   <li>The commit block is written, and the journal's header is turned to this transaction. If
 *       only one of the two arrives, a replay finds either this transaction or nothing new.
 * </ol>
 *
 * <p>So the log never holds more than the last transaction, and nothing needs revoking: a block
 * that is freed can be used again only after the commit, by when no replay can touch it. And the
 * log can start anywhere, so it keeps to the journal's first blocks, and a sparse image stays
 * sparse.
 */
public final class LogWriter {
  /** The most bytes that are written at once. */
  private static final int CHUNK = 256 << 10;

  private final Journal journal;
  private final VolumeIo io;
  private final int tagsPerDescriptor;
  private int sequence;
  private boolean begun;

  /** The blocks of the transaction that the header points to; none while the log is empty. */
  private Run live = new Run(0, 0);

  /** Takes a journal that is empty, and writes nothing yet. */
  public LogWriter(Journal journal) {
    this.journal = journal;
    io = journal.io;
    journal.chooseFeatures();
    tagsPerDescriptor =
        (journal.payloadEnd() - Journal.BLOCK_HEADER - Superblock.TEXT) / journal.tagSize();
    // An earlier writer may have left a transaction with the expected number, and no pointer to it.
    sequence = journal.expected() + 1;
  }

  /** Returns the most blocks that a transaction can have. */
  public long capacity() {
    long room = journal.end - journal.first - 1;
    return room - Geometry.ceilDiv(room, tagsPerDescriptor + 1L);
  }

  /** Makes blocks durable. After a failure, it must be called again with the same ones. */
  public void commit(List<HeldBlock> blocks, Instant now) throws IOException {
    if (!begun) {
      // Without the flag, Linux would discard the log.
      Superblock superblock = io.storedSuperblock();
      superblock.set(FeatureFlag.NEEDS_RECOVERY, true);
      io.storeDirectly(superblock);
      journal.store(0, sequence);
      begun = true;
    }
    long length = blocks.size() + Geometry.ceilDiv(blocks.size(), tagsPerDescriptor) + 1;
    if (journal.first + length > live.start() && live.end() + length > journal.end) {
      empty();
    }
    boolean atStart = live.length() == 0 || journal.first + length <= live.start();
    Run place = new Run(atStart ? journal.first : live.end(), length);
    writeLog(place, blocks);
    io.blocks.sync();

    ByteBuffer commit = newBlock(Journal.COMMIT);
    commit.putLong(0x30, now.getEpochSecond()).putInt(0x38, now.getNano());
    journal.write(place.end() - 1, seal(commit, Journal.COMMIT_SUM_AT));
    journal.store(place.start(), sequence);
    io.blocks.sync();
    live = place;
    sequence++;
  }

  /** Empties the log, once the cache has all committed blocks. */
  public void empty() throws IOException {
    if (live.length() > 0) {
      io.blocks.sync();
      journal.store(0, sequence);
      io.blocks.sync();
      live = new Run(0, 0);
    }
  }

  private void writeLog(Run place, List<HeldBlock> blocks) throws IOException {
    ByteBuffer out = ByteBuffer.allocate((int) Math.min(CHUNK, place.length() * io.blockSize));
    long at = place.start();
    for (int from = 0; from < blocks.size(); from += tagsPerDescriptor) {
      List<HeldBlock> part =
          blocks.subList(from, Math.min(blocks.size(), from + tagsPerDescriptor));
      at = append(out, at, descriptorOf(part));
      for (HeldBlock block : part) {
        at = append(out, at, asLogged(block));
      }
    }
    // With zeros in its place, the commit block differs in one sector and cannot be torn.
    at = append(out, at, io.newBlock());
    journal.write(at, out.flip());
  }

  /** Adds a block to those that go to the log from an index on, and returns that index. */
  private long append(ByteBuffer out, long at, ByteBuffer block) throws IOException {
    if (!out.hasRemaining()) {
      journal.write(at, out.flip());
      at += out.clear().limit() / io.blockSize;
    }
    out.put(block);
    return at;
  }

  private ByteBuffer descriptorOf(List<HeldBlock> blocks) {
    ByteBuffer descriptor = newBlock(Journal.DESCRIPTOR);
    int at = Journal.BLOCK_HEADER;
    for (int i = 0; i < blocks.size(); i++) {
      HeldBlock block = blocks.get(i);
      int flags =
          (needsEscape(block) ? Journal.ESCAPED : 0)
              | (i > 0 ? Journal.SAME_UUID : 0)
              | (i == blocks.size() - 1 ? Journal.LAST_TAG : 0);
      descriptor.putInt(at, (int) block.number).putChar(at + 6, (char) flags);
      if (journal.has(Journal.WIDE)) {
        descriptor.putInt(at + 8, (int) (block.number >>> 32));
      }
      if (journal.hasSums()) {
        descriptor.putInt(at + 12, journal.tagSum(sequence, asLogged(block)));
      }
      at += journal.tagSize() + (i == 0 ? Superblock.TEXT : 0);
    }
    return seal(descriptor, journal.payloadEnd());
  }

  private static boolean needsEscape(HeldBlock block) {
    return block.data().getInt(0) == LoggedBlocks.MAGIC;
  }

  private static ByteBuffer asLogged(HeldBlock block) {
    return needsEscape(block)
        ? ByteBuffer.allocate(block.size()).put(block.data()).putInt(0, 0).clear()
        : block.data();
  }

  private ByteBuffer newBlock(int kind) {
    return ByteBuffer.allocate(io.blockSize)
        .putInt(0, LoggedBlocks.MAGIC)
        .putInt(Journal.KIND_AT, kind)
        .putInt(Journal.SEQUENCE_AT, sequence);
  }

  private ByteBuffer seal(ByteBuffer block, int field) {
    return journal.hasSums() ? block.putInt(field, journal.sumOf(block, field)) : block;
  }
}

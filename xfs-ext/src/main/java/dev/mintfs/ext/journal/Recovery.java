package dev.mintfs.ext.journal;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.LoggedBlocks;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the committed transactions of a log say. Reading it writes nothing. */
public final class Recovery {
  // The records of fast commits that matter here. Those up to the first start with an inode.
  private static final int LAST_CHANGE = 6;
  private static final int TAIL = 8;
  private static final int HEAD = 9;

  private final Journal journal;
  private final int blockSize;
  private final LoggedBlocks logged = new LoggedBlocks();
  private final Set<Long> fastCommitted = new HashSet<>();
  private @Nullable String damage;
  private int transactions;

  /** The number of the first transaction that is not committed. */
  private int sequence;

  private record Tag(long block, boolean escaped, int sum) {}

  public Recovery(Journal journal) throws IOException {
    this.journal = journal;
    blockSize = journal.io.blockSize;
    sequence = journal.expected();
    if (!journal.isEmpty()) {
      scan();
      if (journal.has(Journal.FAST_COMMITS)) {
        scanFastCommits();
      }
    }
  }

  public LoggedBlocks logged() {
    return logged;
  }

  public int transactions() {
    return transactions;
  }

  /** Says why a part of what was committed is left out; null if nothing is. */
  public @Nullable String damage() {
    return damage;
  }

  /** Returns the files and directories that fast commits have changed since. */
  public Set<Long> fastCommitted() {
    return fastCommitted;
  }

  /** Puts the logged blocks in their places and empties the log. It can be cut off and repeated. */
  public void replay(VolumeIo io) throws IOException {
    ByteBuffer data = io.newBlock();
    for (long block : logged.blocks()) {
      data.clear().put(0, io.read(block), 0, blockSize);
      if (block == io.geometry.superblockOf(0)) {
        // Linux may have logged it without the flag, which must stay until the log is empty.
        Superblock superblock = io.currentSuperblock();
        superblock.set(FeatureFlag.NEEDS_RECOVERY, true);
        io.storeDirectly(superblock);
      } else {
        io.blocks.writeBytes(block * blockSize, data);
      }
    }
    io.blocks.sync();
    // The log may end with a part of the next transaction, whose number is therefore spent.
    journal.store(0, sequence + 1);
    io.blocks.sync();
    io.replayed();
  }

  private void scan() throws IOException {
    long start = journal.start();
    long at = start;
    for (long seen = 0; seen < journal.end - journal.first; ) {
      ByteBuffer block = journal.read(at);
      int kind = kindOf(block, sequence);
      if (kind != Journal.DESCRIPTOR && kind != Journal.REVOKE && kind != Journal.COMMIT) {
        return;
      }
      int span = kind == Journal.DESCRIPTOR ? 1 + tags(block).size() : 1;
      if (kind == Journal.COMMIT) {
        if (!accept(start, at)) {
          return;
        }
        start = after(at, 1);
        sequence++;
        transactions++;
      }
      at = after(at, span);
      seen += span;
    }
  }

  /** Takes in the transaction from a block to its commit, and returns whether it counts. */
  private boolean accept(long start, long commit) throws IOException {
    if (!isWhole(start, commit)) {
      // A cut can tear the last commit. One with a successor was whole once.
      if (kindOf(journal.read(after(commit, 1)), sequence + 1) != 0 || !mayBeTorn(commit)) {
        damage = "transaction " + Integer.toUnsignedString(sequence) + " has a bad checksum";
      }
      return false;
    }
    List<Long> revokes = new ArrayList<>();
    for (long at = start; at != commit; at = after(at, 1)) {
      ByteBuffer block = journal.read(at);
      if (kindOf(block, sequence) == Journal.REVOKE) {
        revokes.add(at);
        continue;
      }
      for (Tag tag : tags(block)) {
        at = after(at, 1);
        if (tag.block < 0 || tag.block >= journal.io.di.sizeInBytes() / blockSize) {
          damage = "it has block " + Long.toUnsignedString(tag.block) + ", beyond the drive";
        } else if (!matches(tag, at)) {
          damage = "its copy of block " + tag.block + " has a bad checksum";
        } else {
          logged.put(tag.block, journal.placeOf(at), tag.escaped);
        }
      }
    }
    for (long at : revokes) {
      revoke(journal.read(at));
    }
    return true;
  }

  /** A commit has zeros beyond its first sector, so a cut spoils only those. */
  private boolean mayBeTorn(long commit) throws IOException {
    ByteBuffer block = journal.read(commit);
    return isSealed(
        ByteBuffer.allocate(blockSize).put(0, block, 0, WriteOrder.SECTOR), Journal.COMMIT_SUM_AT);
  }

  private boolean isWhole(long start, long commit) throws IOException {
    int oldSum = -1;
    for (long at = start; at != commit; at = after(at, 1)) {
      ByteBuffer block = journal.read(at);
      if (!isSealed(block, journal.payloadEnd())) {
        damage = "a block of transaction " + Integer.toUnsignedString(sequence) + " is corrupt";
        return false;
      }
      if (kindOf(block, sequence) == Journal.DESCRIPTOR) {
        oldSum = journal.hasOldSums() ? oldSum(oldSum, block) : 0;
        for (Tag tag : tags(block)) {
          at = after(at, 1);
          oldSum = journal.hasOldSums() ? oldSum(oldSum, journal.read(at)) : 0;
          // Such a commit is written without waiting for the blocks before it.
          if (journal.has(Journal.ASYNC_COMMIT) && !matches(tag, at)) {
            return false;
          }
        }
      }
    }
    ByteBuffer block = journal.read(commit);
    boolean hasOldSum = journal.hasOldSums() && block.get(Journal.BLOCK_HEADER) != 0;
    return hasOldSum
        ? block.getInt(Journal.COMMIT_SUM_AT) == oldSum
        : isSealed(block, Journal.COMMIT_SUM_AT);
  }

  private List<Tag> tags(ByteBuffer descriptor) {
    List<Tag> tags = new ArrayList<>();
    int size = journal.tagSize();
    for (int at = Journal.BLOCK_HEADER; at + size <= journal.payloadEnd(); ) {
      int flags = descriptor.getChar(at + 6);
      long high = journal.has(Journal.WIDE) ? descriptor.getInt(at + 8) : 0;
      tags.add(
          new Tag(
              (high << 32) | Integer.toUnsignedLong(descriptor.getInt(at)),
              (flags & Journal.ESCAPED) != 0,
              journal.has(Journal.SUMS_V3)
                  ? descriptor.getInt(at + 12)
                  : descriptor.getChar(at + 4)));
      if ((flags & Journal.LAST_TAG) != 0) {
        break;
      }
      at += size + ((flags & Journal.SAME_UUID) == 0 ? Superblock.TEXT : 0);
    }
    return tags;
  }

  private boolean matches(Tag tag, long at) throws IOException {
    if (!journal.hasSums()) {
      return true;
    }
    int sum = journal.tagSum(sequence, journal.read(at));
    return tag.sum == (journal.has(Journal.SUMS_V3) ? sum : sum & 0xFFFF);
  }

  private void revoke(ByteBuffer block) {
    int end = block.getInt(Journal.BLOCK_HEADER);
    if (end < 0 || end > journal.payloadEnd()) {
      damage = "a list of revoked blocks is too long";
      return;
    }
    int size = journal.has(Journal.WIDE) ? 8 : 4;
    for (int at = Journal.BLOCK_HEADER + 4; at + size <= end; at += size) {
      logged.revoke(size == 8 ? block.getLong(at) : Integer.toUnsignedLong(block.getInt(at)));
    }
  }

  /** Fast commits follow the last full one, as records of a tag, a length and a value. */
  private void scanFastCommits() throws IOException {
    Set<Long> open = new HashSet<>();
    boolean begun = false;
    for (long index = journal.end + 1; index < journal.length; index++) {
      ByteBuffer block = journal.read(index).order(LITTLE_ENDIAN);
      for (int at = 0; at + 12 <= blockSize; at += 4 + block.getChar(at + 2)) {
        int tag = block.getChar(at);
        if (tag == HEAD && block.getInt(at + 8) == sequence) {
          begun = true;
        } else if (!begun || tag == 0 || tag > TAIL) {
          return;
        } else if (tag <= LAST_CHANGE) {
          open.add(Integer.toUnsignedLong(block.getInt(at + 4)));
        } else if (tag == TAIL) {
          if (block.getInt(at + 4) != sequence) {
            return;
          }
          fastCommitted.addAll(open);
          open.clear();
        }
      }
    }
  }

  private boolean isSealed(ByteBuffer block, int field) {
    return !journal.hasSums() || block.getInt(field) == journal.sumOf(block, field);
  }

  /** Returns the kind of a block of this transaction, or 0 for anything else. */
  private static int kindOf(ByteBuffer block, int sequence) {
    boolean belongs =
        block.getInt(0) == LoggedBlocks.MAGIC && block.getInt(Journal.SEQUENCE_AT) == sequence;
    return belongs ? block.getInt(Journal.KIND_AT) : 0;
  }

  private long after(long index, int blocks) {
    return journal.first + (index - journal.first + blocks) % (journal.end - journal.first);
  }

  /** Goes on with a CRC-32 that is not reflected. */
  private static int oldSum(int register, ByteBuffer block) {
    for (int at = 0; at < block.limit(); at += 4) {
      register ^= block.getInt(at);
      for (int bit = 0; bit < Integer.SIZE; bit++) {
        register = (register << 1) ^ ((register >> 31) & 0x04C11DB7);
      }
    }
    return register;
  }
}

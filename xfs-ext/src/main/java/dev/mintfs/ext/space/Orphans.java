package dev.mintfs.ext.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The inodes with work left: those without a name, and those with blocks past their size. With a
 * journal they are on a list, which starts in the superblock and goes on in each one's time of
 * deletion, so that whoever comes after a cut finishes the work. Linux may use a file instead.
 */
public final class Orphans {
  /** Ends each block of the file, before its checksum. */
  private static final int MAGIC = 0x0B10CA04;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final FileContents contents;

  /** Those of this mount, each with the one before it on the list, or 0. */
  private final Map<Long, Long> own = new HashMap<>();

  public Orphans(VolumeIo io, InodeTable inodes, FileContents contents) {
    this.io = io;
    this.inodes = inodes;
    this.contents = contents;
  }

  /** Returns whether an inode became an orphan in this mount. */
  public boolean isOwn(long number) {
    return own.containsKey(number);
  }

  /** Makes an inode an orphan within an operation. The caller stores it. */
  public void add(Inode inode, Instant now) throws IOException {
    Superblock superblock = io.currentSuperblock();
    long first = superblock.get(Superblock.FIRST_ORPHAN);
    if (first == inode.number) {
      return;
    }
    if (!io.has(FeatureFlag.HAS_JOURNAL)) {
      inode.setDeleted(inode.links() == 0 ? timeOfDeletion(now) : 0);
    } else if (!isOwn(inode.number)) {
      inode.setDeleted(first);
      superblock.set(Superblock.FIRST_ORPHAN, inode.number);
      io.store(superblock);
      if (isOwn(first)) {
        remember(first, inode.number);
      }
    }
    if (!isOwn(inode.number)) {
      remember(inode.number, 0L);
    }
  }

  /** Returns those on the list in its order, and then those in the file. */
  public List<Long> all() throws IOException {
    Set<Long> all = new LinkedHashSet<>();
    Superblock superblock = io.currentSuperblock();
    for (long at = superblock.get(Superblock.FIRST_ORPHAN);
        at != 0;
        at = inodes.get(at).deleted()) {
      requireNew(all, at);
    }
    for (long block :
        superblock.has(FeatureFlag.ORPHAN_PRESENT) ? blocksOfFile() : List.<Long>of()) {
      ByteBuffer data = blockOfFile(block);
      for (int at = 0; at < io.blockSize - 8; at += 4) {
        if (data.getInt(at) != 0) {
          requireNew(all, Integer.toUnsignedLong(data.getInt(at)));
        }
      }
    }
    return new ArrayList<>(all);
  }

  /** Returns the blocks of the file, if the volume has one. */
  public List<Long> blocksOfFile() throws IOException {
    List<Long> blocks = new ArrayList<>();
    for (Run run : io.has(FeatureFlag.ORPHAN_FILE) ? contents.runsOf(file()) : List.<Run>of()) {
      for (long block = run.start(); block < run.end(); block++) {
        blocks.add(block);
      }
    }
    return blocks;
  }

  /** Returns a copy of a block of the file. */
  public ByteBuffer blockOfFile(long block) throws IOException {
    ByteBuffer data = io.copy(block);
    if (!data.equals(seal(file(), block, io.copy(block)))) {
      throw file().damaged("block " + block + " of the orphan file has a bad checksum");
    }
    return data;
  }

  /** Gives a block of the file its ending, and returns it. */
  public ByteBuffer seal(Inode file, long block, ByteBuffer data) {
    int end = io.blockSize - 8;
    if (io.hasChecksums) {
      data.putInt(end + 4, file.startSum().number(block).bytes(data, 0, end).value());
    }
    return data.putInt(end, MAGIC);
  }

  /** Moves one from a block of the file to the list, and returns whether there was any. */
  boolean moveToList(long block, Instant now) throws IOException {
    ByteBuffer data = blockOfFile(block);
    for (int at = 0; at < io.blockSize - 8; at += 4) {
      if (data.getInt(at) != 0) {
        Inode inode = inodes.get(Integer.toUnsignedLong(data.getInt(at)));
        add(inode, now);
        inodes.store(inode, WriteOrder.INODE);
        io.write(block, seal(file(), block, data.putInt(at, 0)), WriteOrder.DATA);
        return true;
      }
    }
    return false;
  }

  /** Returns one that is still to be finished, or 0. */
  long next() throws IOException {
    long first = io.currentSuperblock().get(Superblock.FIRST_ORPHAN);
    return first != 0 || own.isEmpty() ? first : own.keySet().iterator().next();
  }

  /** Takes an inode off the list, if it is on it, within an operation. The caller stores it. */
  public void remove(Inode inode, Instant now) throws IOException {
    long next = inode.deleted();
    long before = own.getOrDefault(inode.number, 0L);
    Superblock superblock = io.currentSuperblock();
    if (superblock.get(Superblock.FIRST_ORPHAN) == inode.number) {
      superblock.set(Superblock.FIRST_ORPHAN, next);
      io.store(superblock);
    } else if (before != 0) {
      Inode previous = inodes.get(before);
      previous.setDeleted(next);
      inodes.store(previous, WriteOrder.INODE);
    }
    if (io.has(FeatureFlag.HAS_JOURNAL) && isOwn(next)) {
      remember(next, before);
    }
    remember(inode.number, null);
    inode.setDeleted(inode.links() == 0 ? timeOfDeletion(now) : 0);
  }

  /** A smaller number would pass for the next on the list. */
  public long timeOfDeletion(Instant now) {
    return Math.min(0xFFFFFFFFL, Math.max(now.getEpochSecond(), io.geometry.inodes + 1));
  }

  private void remember(long number, @Nullable Long before) {
    Long old = before == null ? own.remove(number) : own.put(number, before);
    io.draft.onUndo(() -> own.compute(number, (key, value) -> old));
  }

  private void requireNew(Set<Long> all, long number) throws MintException {
    if (number < io.geometry.firstInode || number > io.geometry.inodes || !all.add(number)) {
      throw MintException.damaged("orphans: inode " + number + " cannot be one of them");
    }
  }

  private Inode file() throws IOException {
    return inodes.get(io.superblock.get(Superblock.ORPHAN_FILE_INODE));
  }
}

package dev.mintfs.minix.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.FileContents;
import dev.mintfs.minix.space.ZoneMap;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.NameIndex;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The entries of directories: arrays of equal slots, of which the first two are {@code .} and
 * {@code ..}. Entries never move, and none crosses a sector. A directory grows to the end of a
 * block at a time, so that most new names leave its inode alone.
 */
public final class Directories {
  public static final int DOT_SLOTS = 2;

  private static final int INDEX_BYTES = 4 << 20;

  public final int entrySize;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final ZoneMap map;
  private final FileContents contents;
  private final int perBlock;
  private final int perZone;
  private final BoundedCache<DirectoryIndex> indexes = new BoundedCache<>(INDEX_BYTES);

  Directories(VolumeIo io, InodeTable inodes, ZoneMap map, FileContents contents, int entrySize) {
    this.io = io;
    this.inodes = inodes;
    this.map = map;
    this.contents = contents;
    this.entrySize = entrySize;
    perBlock = io.blockSize / entrySize;
    perZone = io.zoneSize / entrySize;
  }

  /** Returns the contents of a new directory. */
  public static ByteBuffer empty(Superblock superblock, int entrySize, int self, int parent) {
    ByteBuffer data = ByteBuffer.allocate(DOT_SLOTS * entrySize).order(superblock.order());
    DirEntry entry = new DirEntry(superblock.version(), entrySize);
    entry.set(self, DirEntry.dots(1));
    entry.store(data, 0);
    entry.set(parent, DirEntry.dots(2));
    entry.store(data, entrySize);
    return data;
  }

  public DirEntry newEntry() {
    return new DirEntry(io.version, entrySize);
  }

  public int slots(Inode directory) {
    return (int) (directory.size / entrySize);
  }

  /**
   * Shows a range of slots, free ones included but not those in holes.
   *
   * @return the entry at which the visitor declined, or null
   */
  public @Nullable DirEntry scan(Inode directory, int from, int to, Visitor visitor)
      throws IOException {
    DirEntry entry = newEntry();
    for (int slot = from; slot < to; ) {
      long index = slot / perZone;
      long zone = map.zone(directory, index);
      if (zone == 0) {
        slot = (int) Math.min(to, (index + 1) * perZone);
        continue;
      }
      ByteBuffer block = io.read(block(directory, zone, slot));
      for (int end = Math.min(to, (slot / perBlock + 1) * perBlock); slot < end; slot++) {
        entry.load(block, offset(slot), slot);
        if (!visitor.visit(entry)) {
          return entry;
        }
      }
    }
    return null;
  }

  /** Returns the first entry of this name, or null. */
  public @Nullable DirEntry find(Inode directory, byte[] name) throws IOException {
    DirectoryIndex index;
    try {
      index = index(directory);
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      return findAroundDamage(directory, name, e);
    }
    if (index == null) {
      return scan(directory, 0, slots(directory), entry -> !entry.isNamed(name));
    }
    int hash = DirEntry.hash(name, name.length);
    for (int slot = index.names.next(hash, -1); slot >= 0; slot = index.names.next(hash, slot)) {
      DirEntry entry = newEntry();
      entry.load(io.read(block(directory, slot)), offset(slot), slot);
      if (entry.isNamed(name)) {
        return entry;
      }
    }
    return null;
  }

  /** Returns the slot for the next {@link #add}, which is past the end if none is free. */
  public int freeSlot(Inode directory) throws IOException {
    DirectoryIndex index = index(directory);
    int slot;
    if (index == null) {
      DirEntry free = scan(directory, DOT_SLOTS, slots(directory), entry -> !entry.isFree());
      slot = free == null ? NameIndex.NONE : free.slot;
    } else {
      slot = index.peekFree();
    }
    return slot == NameIndex.NONE ? Math.max(DOT_SLOTS, slots(directory)) : slot;
  }

  /** Returns the zones that adding an entry in this slot takes. */
  public long zonesToAdd(Inode directory, int slot) throws IOException {
    return slot < slots(directory)
        ? 0
        : contents.zonesToWrite(directory, (long) slot * entrySize, growth(slot));
  }

  /** Makes an entry in the slot that {@link #freeSlot} gave. */
  public void add(Inode directory, int slot, byte[] name, long number) throws IOException {
    if (slot >= slots(directory)) {
      grow(directory, slot);
    }
    put(directory, slot, name, number, WriteOrder.NAME);
  }

  void remove(Inode directory, int slot) throws IOException {
    put(directory, slot, new byte[0], 0, WriteOrder.UNNAME);
  }

  /** Overwrites a slot. */
  public void put(Inode directory, int slot, byte[] name, long number, int rank)
      throws IOException {
    Unit unit = io.blocks.read(block(directory, slot));
    ByteBuffer data = io.view(unit);
    DirEntry entry = newEntry();
    entry.load(data, offset(slot), slot);
    DirectoryIndex index = indexes.get(directory.number);
    if (index != null && !update(index, entry, name, number)) {
      forget(directory);
    }
    entry.set(number, name);
    entry.store(data, offset(slot));
    try {
      io.blocks.mark(unit, rank);
    } catch (IOException e) {
      forget(directory);
      throw e;
    }
  }

  /** Drops what is known about a directory that is gone, or was changed by other means. */
  public void forget(Inode directory) {
    indexes.remove(directory.number);
  }

  /** Returns the block of a slot that lies in this zone. */
  long block(Inode directory, long zone, int slot) throws MintException {
    long block = io.blockOf(zone) + slot % perZone / perBlock;
    io.requirePresent(directory, (block + 1) * io.blockSize);
    return block;
  }

  int offset(int slot) {
    return slot % perBlock * entrySize;
  }

  private long block(Inode directory, int slot) throws IOException {
    long zone = map.zone(directory, slot / perZone);
    if (zone == 0) {
      throw directory.damaged("the directory has a hole at entry " + slot);
    }
    return block(directory, zone, slot);
  }

  private int growth(int slot) {
    return io.blockSize - offset(slot);
  }

  private void grow(Inode directory, int slot) throws IOException {
    long zones = zonesToAdd(directory, slot);
    contents.put(directory, (long) slot * entrySize, ByteBuffer.allocate(growth(slot)), zones);
    DirectoryIndex index = indexes.get(directory.number);
    forget(directory);
    inodes.store(directory, WriteOrder.INODE);
    if (index != null && slots(directory) <= DirectoryIndex.MAX_SLOTS) {
      for (int free = slots(directory) - 1; free >= slot; free--) {
        index.pushFree(free);
      }
      indexes.keep(directory.number, index);
    }
  }

  /** Notes the new contents of a slot, or returns false if the index cannot follow. */
  private static boolean update(DirectoryIndex index, DirEntry old, byte[] name, long number) {
    if (!old.isFree()) {
      index.names.remove(old.hash(), old.slot);
    } else if (index.peekFree() == old.slot) {
      index.popFree();
    } else {
      return false;
    }
    if (number == 0 && old.slot >= DOT_SLOTS) {
      index.pushFree(old.slot);
    }
    return number == 0 || index.names.add(DirEntry.hash(name, name.length), old.slot);
  }

  /** Returns null for a directory that has to be searched. */
  private @Nullable DirectoryIndex index(Inode directory) throws IOException {
    DirectoryIndex known = indexes.get(directory.number);
    if (known != null || slots(directory) > DirectoryIndex.MAX_SLOTS) {
      return known;
    }
    DirectoryIndex index = new DirectoryIndex();
    Visitor indexer =
        entry -> {
          if (entry.isFree() && entry.slot >= DOT_SLOTS) {
            index.pushFree(entry.slot);
          }
          return entry.isFree() || index.names.add(entry.hash(), entry.slot);
        };
    if (scan(directory, 0, slots(directory), indexer) != null) {
      return null;
    }
    index.reverseFree();
    return indexes.keep(directory.number, index);
  }

  /** Searches the intact zones. A name that is in none of them may be in a damaged one. */
  private DirEntry findAroundDamage(Inode directory, byte[] name, MintException damage)
      throws IOException {
    int slots = slots(directory);
    for (int from = 0; from < slots; from += perZone) {
      try {
        DirEntry found =
            scan(directory, from, Math.min(slots, from + perZone), entry -> !entry.isNamed(name));
        if (found != null) {
          return found;
        }
      } catch (MintException e) {
        if (e.code() != ErrorCode.EFTYPE) {
          throw e;
        }
      }
    }
    throw damage;
  }

  /** Receives slots. It does not call the cache. */
  @FunctionalInterface
  public interface Visitor {
    /** Takes a slot, and returns whether to go on. */
    boolean visit(DirEntry entry);
  }
}

package dev.mintfs.ext.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.NameIndex;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Directories without an index. For a long one, the hashes of its names are kept in memory. */
final class LinearSearch {
  private static final int LONG_DIRECTORY = 4;
  private static final long BUDGET = 4 << 20;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final DirectoryBlocks blocks;
  private final BoundedCache<Known> known = new BoundedCache<>(BUDGET);

  /** Which blocks have which hashes; none if the directory is damaged, or thousands collide. */
  private static final class Known implements BoundedCache.Weighed {
    @Nullable NameIndex names = new NameIndex();

    /** The blocks before this one had no room for the last name. */
    long firstWithRoom;

    void add(byte[] name, long block) {
      if (names != null && !names.add(Arrays.hashCode(name), (int) block)) {
        names = null;
      }
    }

    @Override
    public long weight() {
      return 64 + (names == null ? 0 : names.weight());
    }
  }

  LinearSearch(VolumeIo io, InodeTable inodes, DirectoryBlocks blocks) {
    this.io = io;
    this.inodes = inodes;
    this.blocks = blocks;
  }

  /** Returns the leaf that has a name, or null. A damaged one matters only if no other has it. */
  @Nullable Leaf find(Inode directory, byte[] name) throws IOException {
    long count = blocks.count(directory);
    NameIndex names = count < LONG_DIRECTORY ? null : know(directory).names;
    if (names != null) {
      int hash = Arrays.hashCode(name);
      for (int at = names.next(hash, NameIndex.NONE); at >= 0; at = names.next(hash, at)) {
        Leaf leaf = blocks.peek(directory, at);
        if (leaf.find(name)) {
          return leaf;
        }
      }
      return null;
    }
    MintException damage = null;
    for (long at = 0; at < count; at = blocks.skipHoles(directory, at + 1)) {
      try {
        Leaf leaf = blocks.peek(directory, at);
        if (leaf.find(name)) {
          return leaf;
        }
      } catch (MintException e) {
        damage = Damage.require(e);
      }
    }
    if (damage != null) {
      throw damage;
    }
    return null;
  }

  /** Adds an entry to a block that has room, and returns whether there is one. */
  boolean insert(Inode directory, Entry entry) throws IOException {
    long count = blocks.count(directory);
    Known state = count < LONG_DIRECTORY ? null : know(directory);
    long at = blocks.skipHoles(directory, state == null ? 0 : state.firstWithRoom);
    for (; at < count; at = blocks.skipHoles(directory, at + 1)) {
      Leaf leaf = blocks.borrow(directory, at);
      if (leaf.insert(entry)) {
        blocks.store(directory, leaf, WriteOrder.NAME);
        if (state != null) {
          io.draft.onUndo(() -> forget(directory));
          state.add(entry.name, at);
          state.firstWithRoom = at;
        }
        return true;
      }
    }
    return false;
  }

  /** Gives a directory another, empty block. */
  void grow(Inode directory) throws IOException {
    long index = blocks.append(directory, List.of());
    inodes.store(directory, WriteOrder.INODE);
    io.draft.onUndo(() -> forget(directory));
    Known state = known.get(directory.number);
    if (state != null) {
      state.firstWithRoom = index;
    }
  }

  void removed(Inode directory, byte[] name, long block) {
    Known state = known.get(directory.number);
    if (state != null) {
      io.draft.onUndo(() -> forget(directory));
      state.firstWithRoom = Math.min(state.firstWithRoom, block);
      if (state.names != null) {
        state.names.remove(Arrays.hashCode(name), (int) block);
      }
    }
  }

  void forget(Inode directory) {
    known.remove(directory.number);
  }

  private Known know(Inode directory) throws IOException {
    Known state = known.get(directory.number);
    if (state != null) {
      return state;
    }
    state = new Known();
    try {
      long count = blocks.count(directory);
      for (long at = 0; at < count; at = blocks.skipHoles(directory, at + 1)) {
        for (Leaf leaf = blocks.peek(directory, at); leaf.next(); ) {
          state.add(leaf.entry().name, at);
        }
      }
    } catch (MintException e) {
      Damage.require(e);
      state.names = null;
    }
    return known.keep(directory.number, state);
  }
}

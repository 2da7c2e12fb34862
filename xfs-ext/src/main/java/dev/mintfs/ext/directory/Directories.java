package dev.mintfs.ext.directory;

import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.FileContents;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds, adds and removes entries, in whatever form a directory has. */
public final class Directories {
  public final DirectoryBlocks blocks;
  public final HashTree tree;

  private final VolumeIo io;
  private final LinearSearch linear;

  Directories(VolumeIo io, InodeTable inodes, FileContents contents) {
    this.io = io;
    blocks = new DirectoryBlocks(io, inodes, contents);
    tree = new HashTree(io, inodes, contents, blocks);
    linear = new LinearSearch(io, inodes, blocks);
  }

  /** Returns the inode under a name, or 0. */
  public long find(Inode directory, byte[] name) throws IOException {
    Leaf leaf = peek(directory, name);
    return leaf == null ? 0 : leaf.inode();
  }

  /** Adds an entry under a free name. That may change and store the directory's inode. */
  public void add(Inode directory, Entry entry) throws IOException {
    if (!directory.has(Inode.INDEXED)) {
      if (linear.insert(directory, entry)) {
        return;
      }
      if (directory.has(Inode.INLINE)) {
        blocks.moveOut(directory, blocks.read(directory, 0), WriteOrder.NAME);
      }
      if (!io.has(FeatureFlag.DIR_INDEX) || blocks.count(directory) > 1) {
        linear.grow(directory);
        linear.insert(directory, entry);
        return;
      }
      tree.create(directory, blocks.read(directory, 0));
    } else if (!tree.isUsable(directory)) {
      throw directory.damaged("its index does not lead to its names");
    }
    tree.add(directory, entry);
  }

  public void remove(Inode directory, byte[] name) throws IOException {
    Leaf leaf = read(directory, name);
    leaf.remove();
    blocks.store(directory, leaf, WriteOrder.UNNAME);
    linear.removed(directory, name, leaf.index);
  }

  /** Turns a name that exists, or {@code ..}, to another inode. */
  public void retarget(Inode directory, Entry entry) throws IOException {
    retarget(directory, entry, WriteOrder.REPLACE);
  }

  void retarget(Inode directory, Entry entry, int rank) throws IOException {
    Leaf leaf = read(directory, entry.name);
    leaf.retarget(entry);
    blocks.store(directory, leaf, rank);
  }

  /** Comes when a directory goes. */
  void forget(Inode directory) {
    linear.forget(directory);
  }

  /**
   * Returns the leaf with its cursor on a name, valid until the next call of the cache; or null.
   */
  private @Nullable Leaf peek(Inode directory, byte[] name) throws IOException {
    return tree.isUsable(directory) ? tree.find(directory, name) : linear.find(directory, name);
  }

  private Leaf read(Inode directory, byte[] name) throws IOException {
    Leaf found =
        Arrays.equals(name, Entry.dots(2, 0).name)
            ? blocks.peek(directory, 0)
            : peek(directory, name);
    Leaf leaf = found == null ? null : blocks.read(directory, found.index);
    if (leaf == null || !leaf.find(name)) {
      throw directory.damaged("one of its entries is missing");
    }
    return leaf;
  }
}

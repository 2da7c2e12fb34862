package dev.mintfs.ext.check;

import dev.mintfs.ext.directory.HashTree;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.directory.Trail;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.LongTable;
import java.io.IOException;

/** The index of one directory: which of its blocks it leads to, and for which hashes. */
final class IndexCheck {
  private final Structures volume;
  private final HashTree tree;
  private final Inode directory;
  private final int version;

  /** By block, the range of a leaf's hashes, and an empty one for a node. */
  private final LongTable lows = new LongTable();

  private final LongTable highs = new LongTable();

  /** Whether a node has slots that a cut has left over. */
  private boolean untidy;

  /** Walks the index, and fails if it is damaged. */
  IndexCheck(Structures volume, Inode directory) throws IOException {
    this.volume = volume;
    this.directory = directory;
    tree = volume.directories.tree;
    Trail trail = tree.trail(directory, 0);
    version = trail.version;
    do {
      for (int level = 0; level <= trail.depth + 1; level++) {
        visit(trail, level);
      }
    } while (trail.advance());
  }

  /** Removes the slots that a cut has left over. */
  static void tidy(Structures volume, Inode directory) throws IOException {
    HashTree tree = volume.directories.tree;
    Trail trail = tree.trail(directory, 0);
    for (boolean more = true; more; ) {
      int level = 0;
      while (level <= trail.depth
          && !(isWhole(trail, level) && tree.tidy(directory, trail, level, false))) {
        level++;
      }
      if (level <= trail.depth) {
        tree.tidy(directory, trail, level, true);
        trail = tree.trail(directory, 0);
      } else {
        more = trail.advance();
      }
    }
  }

  boolean isUntidy() {
    return untidy;
  }

  boolean leadsTo(long block) {
    return lows.get(block) != LongTable.ABSENT;
  }

  /** Returns whether a search for a name looks in this block. */
  boolean covers(long block, byte[] name) {
    long hash = tree.hash(version, name);
    return leadsTo(block) && hash >= (lows.get(block) & ~1) && hash < highs.get(block);
  }

  private void visit(Trail trail, int level) throws IOException {
    long block = trail.blockAt(level);
    boolean leaf = level > trail.depth;
    if (volume.io.wasCut && !isWhole(trail, level)) {
      return;
    }
    if (block >= volume.directories.blocks.count(directory) || (leaf && leadsTo(block))) {
      throw directory.damaged("its index leads to block " + block + " twice, or past its end");
    }
    if (!leadsTo(block)) {
      lows.put(block, leaf ? trail.lowOf(level) : 0);
      highs.put(block, leaf ? trail.highOf(level) : 0);
      untidy |= !leaf && volume.io.wasCut && tree.tidy(directory, trail, level, false);
    }
  }

  /** The first of two equal slots leads to a block for no hash at all. */
  private static boolean isWhole(Trail trail, int level) {
    return trail.lowOf(level) < trail.highOf(level);
  }
}

package dev.mintfs.ext.format;

import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Superblock;

/**
 * A volume that is yet to be written.
 *
 * @param superblock complete but for its counts, and for where the journal lies
 * @param journalBlocks 0 without a journal
 */
public record Blueprint(Superblock superblock, Geometry geometry, long journalBlocks) {
  /** The groups whose bitmaps and tables lie together under {@code flex_bg}, as a power of two. */
  static final int LOG_FLEX_SIZE = 4;

  /** Room in lost+found, so that a checker need allocate none. */
  int lostAndFoundBlocks() {
    return Math.max(2, Math.min(12, (16 << 10) / geometry.blockSize));
  }

  long orphanFileBlocks() {
    return superblock.has(FeatureFlag.ORPHAN_FILE)
        ? Math.max(32, Math.min(512, geometry.blocks / 4096))
        : 0;
  }

  /** Returns the blocks that files can have, with the root's among them. */
  long room(Demand demand) {
    long room = geometry.blocks - geometry.firstBlock;
    for (int group = 0; group < geometry.groups; group++) {
      room -= geometry.headOf(group).length() + 2 + geometry.tableBlocks;
    }
    return room
        - demand.withMap(journalBlocks, 1 + journalBlocks / 1024)
        - demand.withMap(orphanFileBlocks(), 2)
        - lostAndFoundBlocks()
        - 1;
  }
}

package dev.mintfs.fat.directory;

import java.util.BitSet;

/**
 * Which slots of a directory are in use, and where the next name goes.
 *
 * <p>A name that spans two sectors needs them written in order, and a row of such names would have
 * the whole directory written a sector at a time. So a few slots at the end of a sector are left
 * for shorter names, except where slots are scarce: in a fixed root and in a very large directory.
 */
final class SlotMap {
  private static final int MAX_SKIPPED = 4;

  private final BitSet used = new BitSet();
  private final int slotsPerAtom;
  private final int paddedBelow;

  /** For each length, a slot before which there is no room for it. */
  private final int[] searchFrom = new int[LongName.MAX_SLOTS + 2];

  SlotMap(int slotsPerAtom, boolean fixed) {
    this.slotsPerAtom = slotsPerAtom;
    paddedBelow = fixed ? 0 : DirectoryFile.MAX_SLOTS / 2;
  }

  /** Returns the first place for this many slots, which may lie beyond the directory's end. */
  int find(int count) {
    int first = used.nextClearBit(searchFrom[count]);
    while (true) {
      int left = slotsPerAtom - first % slotsPerAtom;
      if (left < count && left <= MAX_SKIPPED && first < paddedBelow) {
        first = used.nextClearBit(first + left);
      } else if (!isFree(first, first + count)) {
        first = used.nextClearBit(used.nextSetBit(first));
      } else {
        searchFrom[count] = first;
        return first;
      }
    }
  }

  boolean isFree(int from, int to) {
    int next = used.nextSetBit(from);
    return next < 0 || next >= to;
  }

  void take(int from, int to) {
    used.set(from, to);
  }

  void release(int from, int to) {
    used.clear(from, to);
    int start = used.previousSetBit(from) + 1;
    for (int count = 0; count < searchFrom.length; count++) {
      searchFrom[count] = Math.min(searchFrom[count], start);
    }
  }
}

package dev.mintfs.parts;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Which slots of a directory are in use, and where the next name goes.
 *
 * <p>A name that spans two sectors needs them written in order, and a row of such names would have
 * the whole directory written a sector at a time. So up to four slots at the end of a sector are
 * left for shorter names.
 */
public final class SlotMap {
  private static final int MAX_SKIPPED = 4;

  private final BitSet used = new BitSet();
  private final int slotsPerAtom;
  private final int paddedBelow;

  /** For each length, a slot before which there is no room for it. */
  private int[] searchFrom = new int[0];

  /**
   * Makes one in which all slots are free.
   *
   * @param slotsPerAtom the slots in what a power cut cannot tear
   * @param paddedBelow the slot from which none is left out, since they are scarce
   */
  public SlotMap(int slotsPerAtom, int paddedBelow) {
    this.slotsPerAtom = slotsPerAtom;
    this.paddedBelow = paddedBelow;
  }

  /** Returns the first place for this many slots, which may lie beyond the directory's end. */
  public int find(int count) {
    if (count >= searchFrom.length) {
      searchFrom = Arrays.copyOf(searchFrom, count + 1);
    }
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

  /** Returns whether the slots from one to before another are all free. */
  public boolean isFree(int from, int to) {
    int next = used.nextSetBit(from);
    return next < 0 || next >= to;
  }

  /** Notes that the slots from one to before another are in use. */
  public void take(int from, int to) {
    used.set(from, to);
  }

  /** Notes that the slots from one to before another are free. */
  public void release(int from, int to) {
    used.clear(from, to);
    int start = used.previousSetBit(from) + 1;
    for (int count = 0; count < searchFrom.length; count++) {
      searchFrom[count] = Math.min(searchFrom[count], start);
    }
  }
}

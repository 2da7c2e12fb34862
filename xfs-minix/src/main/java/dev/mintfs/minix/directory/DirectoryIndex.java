package dev.mintfs.minix.directory;

import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.NameIndex;
import java.util.Arrays;

/** Where the names and the free slots of one directory are. */
final class DirectoryIndex implements BoundedCache.Weighed {
  /** The most slots that a directory can have and still be indexed. */
  static final int MAX_SLOTS = 3 << 18;

  /** Roughly the bytes that an index takes besides its arrays. */
  private static final int OVERHEAD = 256;

  final NameIndex names = new NameIndex();

  /** A stack, so that a name that is removed and made again gets its old slot. */
  private int[] free = new int[16];

  private int freeCount;

  void pushFree(int slot) {
    if (freeCount == free.length) {
      free = Arrays.copyOf(free, freeCount * 2);
    }
    free[freeCount++] = slot;
  }

  /** Returns the slot to use next, or {@link NameIndex#NONE}. */
  int peekFree() {
    return freeCount == 0 ? NameIndex.NONE : free[freeCount - 1];
  }

  void popFree() {
    freeCount--;
  }

  /** Turns the stack over, so that slots pushed in rising order are used in that order. */
  void reverseFree() {
    for (int low = 0, high = freeCount - 1; low < high; low++, high--) {
      int slot = free[low];
      free[low] = free[high];
      free[high] = slot;
    }
  }

  @Override
  public long weight() {
    return names.weight() + free.length * 4L + OVERHEAD;
  }
}

package dev.mintfs.minix.directory;

import java.util.Arrays;

/**
 * Where the names and the free slots of one directory are. It keeps hashes, not names, so a match
 * must be confirmed on the disk. Any number of threads may search it while none changes it.
 */
final class NameIndex {
  static final int NONE = -1;

  /** The most slots that a directory can have and still be indexed. */
  static final int MAX_SLOTS = 3 << 18;

  /** A chain of this length comes only from names that are equal or were chosen to collide. */
  private static final int MAX_CHAIN = 4096;

  /** Open addressing: a hash above, its slot plus one below, and 0 in an empty cell. */
  private long[] cells = new long[16];

  private int names;

  /** A stack, so that a name that is removed and made again gets its old slot. */
  private int[] free = new int[16];

  private int freeCount;

  /** Adds a name, or returns false if the index has become useless. */
  boolean add(int hash, int slot) {
    if (++names > cells.length / 4 * 3) {
      long[] old = cells;
      cells = new long[old.length * 2];
      for (long cell : old) {
        if (cell != 0) {
          insert(cell);
        }
      }
    }
    return insert(cell(hash, slot)) < MAX_CHAIN;
  }

  void remove(int hash, int slot) {
    int gap = home(hash);
    while (cells[gap] != cell(hash, slot)) {
      if (cells[gap] == 0) {
        return;
      }
      gap = after(gap);
    }
    // Later cells of the chain move up, unless that would put them before their home.
    int mask = cells.length - 1;
    for (int at = after(gap); cells[at] != 0; at = after(at)) {
      if (((at - home((int) (cells[at] >> 32))) & mask) >= ((at - gap) & mask)) {
        cells[gap] = cells[at];
        gap = at;
      }
    }
    cells[gap] = 0;
    names--;
  }

  /** Returns the lowest slot above {@code previous} whose name has this hash, or {@link #NONE}. */
  int next(int hash, int previous) {
    int best = NONE;
    for (int at = home(hash); cells[at] != 0; at = after(at)) {
      int slot = (int) cells[at] - 1;
      if (cells[at] >> 32 == hash && slot > previous && (best == NONE || slot < best)) {
        best = slot;
      }
    }
    return best;
  }

  void pushFree(int slot) {
    if (freeCount == free.length) {
      free = Arrays.copyOf(free, freeCount * 2);
    }
    free[freeCount++] = slot;
  }

  /** Returns the slot to use next, or {@link #NONE}. */
  int peekFree() {
    return freeCount == 0 ? NONE : free[freeCount - 1];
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

  long bytes() {
    return cells.length * 8L + free.length * 4L;
  }

  private int insert(long cell) {
    int chain = 0;
    int at = home((int) (cell >> 32));
    for (; cells[at] != 0; at = after(at)) {
      chain++;
    }
    cells[at] = cell;
    return chain;
  }

  private static long cell(int hash, int slot) {
    return (long) hash << 32 | (slot + 1);
  }

  private int home(int hash) {
    return (hash * 0x9E3779B9) >>> (Integer.numberOfLeadingZeros(cells.length) + 1);
  }

  private int after(int at) {
    return (at + 1) & (cells.length - 1);
  }
}

package dev.mintfs.parts;

/**
 * The slots of one directory by the hashes of their names. It keeps no names, so a match must be
 * confirmed on the disk. A slot is any number from 0 that leads to an entry. It takes from 11 to 22
 * bytes for a name.
 */
public final class NameIndex implements BoundedCache.Weighed {
  /** Stands for no slot. */
  public static final int NONE = -1;

  /** A chain of this length comes only from names that are equal or were chosen to collide. */
  private static final int MAX_CHAIN = 4096;

  /** Open addressing: a hash above, its slot plus one below, and 0 in an empty cell. */
  private long[] cells = new long[16];

  private int names;

  /** Makes an empty one. */
  public NameIndex() {}

  /** Adds a name. Returns false if thousands collide: then drop the index, and search. */
  public boolean add(int hash, int slot) {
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

  /** Takes a name out, if it is there. */
  public void remove(int hash, int slot) {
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
  public int next(int hash, int previous) {
    int best = NONE;
    for (int at = home(hash); cells[at] != 0; at = after(at)) {
      int slot = (int) cells[at] - 1;
      if (cells[at] >> 32 == hash && slot > previous && (best == NONE || slot < best)) {
        best = slot;
      }
    }
    return best;
  }

  /** Returns the bytes that this takes. */
  @Override
  public long weight() {
    return cells.length * 8L;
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

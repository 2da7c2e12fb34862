package dev.mintfs.ext.space;

import dev.mintfs.parts.Run;

/**
 * Consecutive blocks of a file.
 *
 * @param index the first of them, counted in the file
 * @param start where they lie, or 0 in a hole
 * @param unwritten whether they read as zeros although they have a place
 */
public record Extent(long index, long length, long start, boolean unwritten) {
  static Extent hole(long index, long length) {
    return new Extent(index, length, 0, false);
  }

  public long end() {
    return index + length;
  }

  public boolean hasData() {
    return start != 0 && !unwritten;
  }

  public Run blocks() {
    return new Run(start, length);
  }

  /** Returns the part between two indexes. */
  Extent part(long from, long to) {
    return new Extent(from, to - from, start + from - index, unwritten);
  }
}

package dev.mintfs.parts;

/**
 * Consecutive numbers: bytes, blocks or bits.
 *
 * @param start the first of them, or a negative number for a hole
 * @param length how many there are
 */
public record Run(long start, long length) {
  /** Returns a part of a file that is stored nowhere. */
  public static Run hole(long length) {
    return new Run(-1, length);
  }

  /** Returns whether this is a {@link #hole}. */
  public boolean isHole() {
    return start < 0;
  }

  /** Returns the number after the last. */
  public long end() {
    return start + length;
  }
}

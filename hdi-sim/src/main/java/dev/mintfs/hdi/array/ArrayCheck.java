package dev.mintfs.hdi.array;

/** What {@link ArrayDisk#check} found, or {@link ArrayDisk#repair} before it mended anything. */
public final class ArrayCheck {
  private final long mismatched;
  private final long unreadable;
  private final long lost;

  ArrayCheck(long mismatched, long unreadable, long lost) {
    this.mismatched = mismatched;
    this.unreadable = unreadable;
    this.lost = lost;
  }

  /** Returns the sectors of copies or parity that do not fit the data. */
  public long mismatched() {
    return mismatched;
  }

  /** Returns the members' sectors that cannot be read. */
  public long unreadable() {
    return unreadable;
  }

  /** Returns those of the unreadable sectors that the other members cannot supply. */
  public long lost() {
    return lost;
  }

  @Override
  public String toString() {
    return mismatched + " sectors mismatched, " + unreadable + " unreadable, " + lost + " lost";
  }
}

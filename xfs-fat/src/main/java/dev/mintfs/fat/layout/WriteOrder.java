package dev.mintfs.fat.layout;

/**
 * The order in which changes reach the disk, so that a cut between any two writes loses nothing.
 *
 * <p>A change waits for all earlier ones of a lower rank. The ranks below put whatever is referred
 * to before the reference, and every new name before any later loss of a name. Two things run
 * against the ranks, and wait for a {@link VolumeIo#barrier} instead: using freed clusters again,
 * and making a name while its removal elsewhere in the directory may still be unwritten.
 */
public final class WriteOrder {
  /** File contents, a directory's fresh cluster, and the flags that say "in use". */
  public static final int DATA = 0;

  /** Table entries of clusters that nothing refers to, and the count of free ones. */
  public static final int CHAIN = 1;

  /** The link from a chain to its new part, and long-name slots in the sector before an entry. */
  public static final int LINK = 2;

  /** A new or changed directory entry. */
  public static final int ENTRY = 3;

  /** The deletion of an entry. */
  public static final int REMOVAL = 4;

  /** The deletion of long-name slots that have lost their entry. */
  public static final int LEFTOVER = 5;

  /** The new end of a shortened chain. */
  public static final int CUT = 6;

  private WriteOrder() {}
}

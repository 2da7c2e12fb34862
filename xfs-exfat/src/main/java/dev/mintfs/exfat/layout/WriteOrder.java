package dev.mintfs.exfat.layout;

/**
 * The order in which changes reach the disk: whatever is referred to before the reference, and
 * every new name before any later loss of a name. Freed clusters and removed names are used again
 * only after a {@link VolumeIo#barrier}.
 */
public final class WriteOrder {
  /** File contents, a directory's fresh cluster, and the dirty flag. */
  public static final int DATA = 0;

  /** The bitmap, and FAT entries that nothing refers to. */
  public static final int SPACE = 1;

  /** The link from a chain to its new part, and the sectors of a new entry set after its first. */
  public static final int LINK = 2;

  /** The start of a new or changed entry set. */
  public static final int ENTRY = 3;

  /** The deletion of the start of an entry set. */
  public static final int REMOVAL = 4;

  /** The deletion of the rest of a set, and the new end of a shortened chain. */
  public static final int LEFTOVER = 5;

  private WriteOrder() {}
}

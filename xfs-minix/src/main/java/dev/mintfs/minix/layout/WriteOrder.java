package dev.mintfs.minix.layout;

/**
 * The order in which changes reach the disk.
 *
 * <p>Nothing on the disk may point to something that is not there yet, and nothing may go while
 * something still points to it. The ranks below give that order. Each kind of step has one rank in
 * all operations, so the order also holds between operations: no name goes before every name made
 * earlier is on the disk, and the tree on the disk always includes one that really existed.
 *
 * <p>What ranks cannot express takes a {@link VolumeIo#barrier}: reusing freed space, reusing a
 * name in another slot, shortening a file, and moving a directory.
 */
public final class WriteOrder {
  /** File data, bitmaps, and blocks to which nothing points yet. */
  public static final int DATA = 0;

  /** Pointers in an indirect block that is in use. */
  public static final int POINTERS = 1;

  /** A new or changed inode, and a link count that rises. */
  public static final int INODE = 2;

  /** A new directory entry, and one that turns from an inode which has no new name. */
  public static final int NAME = 3;

  /** An entry that is turned to another inode. */
  public static final int REPLACE = 4;

  /** An entry that goes. */
  public static final int UNNAME = 5;

  /** A link count that falls, and an inode that goes. */
  public static final int UNLINK = 6;

  private WriteOrder() {}
}

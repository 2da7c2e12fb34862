package dev.mintfs.ext.layout;

/**
 * The order in which changes reach a volume without a journal. With one, it is ignored.
 *
 * <p>Nothing on the disk may point to something that is not there yet, and nothing may go while
 * something still points to it. Each kind of step has one rank in all operations, so the order also
 * holds between operations. What runs against the ranks takes a {@link Draft#fence}.
 *
 * <p>A cut can also tear a block between its sectors. So whatever a step makes visible in a block
 * that is in use lies within one {@link #SECTOR}; otherwise the block is replaced by a new one.
 */
public final class WriteOrder {
  /** The bytes that a disk writes whole or not at all. */
  public static final int SECTOR = 512;

  /** File data, bitmaps, and whatever nothing points to yet. */
  public static final int DATA = 0;

  /** A descriptor, which may say that a bitmap or a part of the table now counts; a feature. */
  public static final int GROUP = 1;

  /** Pointers in an indirect block or a node of extents that is in use. */
  public static final int POINTERS = 2;

  /** A new or changed inode, and a link count that rises. */
  public static final int INODE = 3;

  /** A new directory entry, and one that turns from an inode which has no new name. */
  public static final int NAME = 4;

  /** An entry that is turned to another inode. */
  public static final int REPLACE = 5;

  /** An entry that goes. */
  public static final int UNNAME = 6;

  /** A link count that falls, and an inode that goes. */
  public static final int UNLINK = 7;

  private WriteOrder() {}
}

package dev.mintfs.minix.layout;

import dev.mintfs.bio.Unit;
import java.io.IOException;

/**
 * The order in which changes reach the disk, and the clean flag that brackets them.
 *
 * <p>Nothing on the disk may point to something that is not there yet, and nothing may go while
 * something still points to it. The ranks below give that order. Each kind of step has one rank in
 * all operations, so the order also holds between operations: no name goes before every name made
 * earlier is on the disk, and the tree on the disk always includes one that really existed.
 *
 * <p>What ranks cannot express takes a {@link #barrier}: reusing freed space, reusing a name in
 * another slot, shortening a file, and moving a directory.
 */
public final class WriteOrder {
  /** File data, bitmaps, and blocks to which nothing points yet. */
  public static final int DATA = 0;

  /** Pointers in an indirect block that is in use. */
  public static final int POINTERS = 1;

  /** A new or changed inode, and a link count that rises. */
  public static final int INODE = 2;

  /** A new directory entry. */
  public static final int NAME = 3;

  /** An entry that is turned to another inode. */
  public static final int REPLACE = 4;

  /** An entry that goes. */
  public static final int UNNAME = 5;

  /** A link count that falls, and an inode that goes. */
  public static final int UNLINK = 6;

  private final VolumeIo io;
  private final Unit resident;

  /** Whether the clean flag is off on the disk, and so changes may follow. */
  private boolean inUse;

  /** Whether an operation has begun to change the volume and has not ended. */
  private boolean changing;

  /** Whether an operation has failed halfway, which may have leaked space. */
  private boolean interrupted;

  private long barriers;

  /** Makes the superblock resident until {@link #close}. */
  public WriteOrder(VolumeIo io) throws IOException {
    this.io = io;
    resident = io.bio.getResident(io.di, Superblock.sector(io.di), Superblock.unitSize(io.di));
  }

  /** Comes before an operation's first change, once nothing but the device can make it fail. */
  public void begin() throws IOException {
    if (!inUse && wasClean()) {
      storeState(io.superblock.state() & ~Superblock.CLEAN);
      barrier();
    }
    inUse = true;
    interrupted |= changing;
    changing = true;
  }

  /** Comes after an operation's last change. */
  public void end() {
    changing = false;
  }

  /** Puts all changes so far on the disk. */
  public void barrier() throws IOException {
    io.bio.syncDrv(io.di);
    barriers++;
  }

  /** Returns a number that changes with each barrier. */
  public long barriers() {
    return barriers;
  }

  /** Sets the clean flag again, if it was set at first and every operation ran to its end. */
  public void restoreState() throws IOException {
    if (inUse && wasClean() && !changing && !interrupted) {
      barrier();
      storeState(io.superblock.state());
    }
  }

  public void storeState(int state) throws IOException {
    io.superblock.storeState(Superblock.view(resident), state);
    io.bio.markModified(resident);
  }

  public void close() throws IOException {
    io.bio.relResident(resident);
  }

  private boolean wasClean() {
    return io.superblock.isClean();
  }
}

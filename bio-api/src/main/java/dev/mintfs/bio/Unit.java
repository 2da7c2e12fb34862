package dev.mintfs.bio;

import java.nio.ByteBuffer;

/** One cached block. {@link Bio} says how long it is valid. */
public interface Unit {
  /**
   * Returns a new big-endian view of the block's bytes, with position 0. The view is valid as long
   * as the unit is, and never shows another block.
   *
   * @throws IllegalStateException if the unit is no longer valid for this thread
   */
  ByteBuffer data();

  /** Returns the drive that the block is on. */
  Di di();

  /** Returns the logical sector in which the block starts. */
  long sector();

  /** Returns the block's size in bytes. */
  int size();

  /** Returns whether a marked change has yet to be written. */
  boolean isDirty();
}

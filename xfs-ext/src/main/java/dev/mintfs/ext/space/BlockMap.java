package dev.mintfs.ext.space;

import dev.mintfs.ext.layout.Inode;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;

/** One way of saying where a file's blocks lie. After a change, the caller stores the inode. */
public interface BlockMap {
  /** The blocks that a file can have at most. */
  long MAX_BLOCKS = (1L << 32) - 1;

  /** Returns from one to {@code most} blocks from an index on, all of one kind. */
  Extent find(Inode inode, long index, long most) throws IOException;

  /** Enters blocks of data in a hole, or as written in a part of one unwritten extent. */
  void put(Inode inode, long index, Run blocks) throws IOException;

  /**
   * Releases the blocks from an index on, beginning with the last, until the operation has done
   * enough. Returns whether all are gone. The inode's new size has been stored.
   */
  boolean cut(Inode inode, long from) throws IOException;

  /** Shows all blocks in rising order, and fails on anything in the map that cannot be right. */
  void walk(Inode inode, Visitor visitor) throws IOException;

  /** Returns how many blocks of its own the map may take for so many of data in so many pieces. */
  long overhead(long blocks, long pieces);

  /** Receives a file's blocks. It ends the walk if one comes twice: damaged maps can form loops. */
  interface Visitor {
    void data(Extent extent) throws IOException;

    /** Takes a block of the map itself, before it is read. */
    void node(long block) throws IOException;

    /** Takes a block of the map whose checksum a cut may have spoilt. */
    default void torn(long block, ByteBuffer sealed) throws IOException {}
  }
}

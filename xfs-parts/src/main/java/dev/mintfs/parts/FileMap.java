package dev.mintfs.parts;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Where the bytes of one file lie, for {@link FileData}. */
@FunctionalInterface
public interface FileMap {
  /**
   * Returns where a range of the file starts, and as much of it as lies in one piece: from one byte
   * to {@code length}. Offsets count from block 0 of the data's {@link Blocks}.
   *
   * <p>Whatever is to read as zeros is a {@linkplain Run#hole hole}, also if it has space, as an
   * unwritten extent does, or what lies past a valid data length.
   *
   * @throws MintException if the map is damaged, or the piece is not on the drive
   */
  Run locate(long position, long length) throws IOException;

  /**
   * Stores at least one byte of a write that has met a hole: finds space, writes with {@link
   * FileData#writeFresh}, and enters the space in the map. A format without holes leaves this out.
   *
   * @param buffer the bytes that fall into the hole
   */
  default void fill(long position, ByteBuffer buffer) throws IOException {
    throw new IllegalStateException("byte " + position + " of the file has no space");
  }
}

package dev.mintfs.parts;

import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Reads and writes the bytes of files, with one transfer for each run of their {@link FileMap}s.
 * Writes have rank 0. Sizes and times are the caller's business.
 */
public final class FileData {
  private static final byte[] ZEROS = new byte[4096];

  /** From this length on, a range is read first, in case it holds zeros already. */
  private static final int LARGE_GAP = 1 << 20;

  private final Blocks blocks;
  private final long origin;

  /**
   * Makes one for the files of a volume.
   *
   * @param origin the bytes on the drive before block 0
   */
  public FileData(Blocks blocks, long origin) {
    this.blocks = blocks;
    this.origin = origin;
  }

  /** Fills the rest of the buffer, with zeros where the file has holes. */
  public void read(FileMap file, long position, ByteBuffer buffer) throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    try {
      while (position < end) {
        Run run = locate(file, position, end);
        buffer.limit(buffer.position() + (int) run.length());
        if (!run.isHole()) {
          blocks.readContents(run.start(), buffer);
        }
        while (buffer.hasRemaining()) {
          buffer.put(ZEROS, 0, Math.min(ZEROS.length, buffer.remaining()));
        }
        position += run.length();
      }
    } finally {
      buffer.limit(limit);
    }
  }

  /** Shows the stored runs from {@code position} to {@code end}, as {@link Volume#mapFile} does. */
  public void map(FileMap file, long position, long end, Volume.RunVisitor visitor)
      throws IOException {
    while (position < end) {
      Run run = locate(file, position, end);
      if (!run.isHole() && !visitor.visit(position, run.length(), origin + run.start())) {
        return;
      }
      position += run.length();
    }
  }

  /**
   * Writes the rest of the buffer, and has the map {@linkplain FileMap#fill fill} the holes.
   *
   * @param clearTail whether the rest of the last block may be zeroed, which saves reading it. No
   *     size that the disk may still have for the file must reach there.
   */
  public void write(FileMap file, long position, ByteBuffer buffer, boolean clearTail)
      throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    try {
      while (position < end) {
        Run run = locate(file, position, end);
        int before = buffer.position();
        buffer.limit(before + (int) run.length());
        if (run.isHole()) {
          file.fill(position, buffer);
        } else if (clearTail && buffer.limit() == limit) {
          blocks.appendBytes(run.start(), buffer);
        } else {
          blocks.writeBytes(run.start(), buffer);
        }
        if (buffer.position() == before) {
          throw new IllegalStateException("nothing was stored in the hole at byte " + position);
        }
        position += buffer.position() - before;
      }
    } finally {
      buffer.limit(limit);
    }
  }

  /**
   * Writes all of a space that has just been allocated, without reading it: {@code skipped} zeros,
   * as much of the buffer as fits, and zeros again.
   *
   * @param space the bytes of whole blocks
   */
  public void writeFresh(Run space, long skipped, ByteBuffer buffer) throws IOException {
    int limit = buffer.limit();
    int length = (int) Math.min(buffer.remaining(), space.length() - skipped);
    int size = blocks.blockSize();
    long written = (skipped + length + size - 1) / size * size;
    try {
      if (skipped > 0) {
        // Zeroing a part of a block would read it.
        int within = (int) (skipped % size);
        blocks.zero(space.start(), skipped - within);
        blocks.appendBytes(space.start() + skipped - within, ByteBuffer.allocate(within));
      }
      blocks.appendBytes(space.start() + skipped, buffer.limit(buffer.position() + length));
      if (written < space.length()) {
        blocks.zero(space.start() + written, space.length() - written);
      }
    } finally {
      buffer.limit(limit);
    }
  }

  /** Makes a range read as zeros, as before a file grows over it. Holes stay holes. */
  public void zero(FileMap file, long position, long end) throws IOException {
    while (position < end) {
      Run run = locate(file, position, end);
      if (!run.isHole() && run.length() >= LARGE_GAP) {
        blocks.zeroSparsely(run.start(), run.length());
      } else if (!run.isHole()) {
        blocks.zero(run.start(), run.length());
      }
      position += run.length();
    }
  }

  private static Run locate(FileMap file, long position, long end) throws IOException {
    Run run = file.locate(position, end - position);
    if (run.length() <= 0 || run.length() > end - position) {
      throw new IllegalStateException(
          "the map has " + run.length() + " bytes for those from " + position + " to " + end);
    }
    return run;
  }
}

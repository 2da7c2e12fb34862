package dev.mintfs.nio.tar;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.xfs.Sizes;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * The bytes of a tar file, in any order. One that is compressed, or comes as a stream, goes through
 * a temporary file, and so is known to be whole before any of it is used.
 */
public final class TarSource implements Closeable {
  static final int BLOCK = 512;

  /** The most bytes of one {@link #read}. */
  public static final int PIECE = 1 << 20;

  private final String name;
  private final long size;
  private final Blocks blocks;
  private final Closeable file;
  private final ByteBuffer buffer = ByteBuffer.allocate(PIECE + 2 * BLOCK);

  private TarSource(String name, long size, Blocks blocks, Closeable file) {
    this.name = name;
    this.size = size - size % BLOCK;
    this.blocks = blocks;
    this.file = file;
  }

  /**
   * Opens a file or a named pipe.
   *
   * @param limit the most bytes that a temporary file may take
   */
  public static TarSource of(Path path, long limit) throws IOException {
    try {
      if (Files.isDirectory(path)) {
        throw new MintException(ErrorCode.EISDIR);
      } else if (Files.isRegularFile(path)) {
        return open(path.toString(), path, limit);
      }
      try (InputStream in = Files.newInputStream(path)) {
        return spool(path.toString(), in, limit);
      }
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  /** Reads a stream to its end, and leaves it open. */
  public static TarSource of(InputStream in, long limit) throws IOException {
    String name = "the input";
    try {
      return spool(name, in, limit);
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw Failures.of(name, e);
    }
  }

  private static TarSource spool(String name, InputStream in, long limit) throws IOException {
    Path spool = Files.createTempFile("mintfs", ".tmp");
    try {
      try (OutputStream out = Files.newOutputStream(spool, StandardOpenOption.WRITE)) {
        byte[] chunk = new byte[64 << 10];
        long total = 0;
        for (int count; (count = in.read(chunk)) >= 0; ) {
          total += count;
          if (total > limit) {
            throw tooLarge("it is longer", limit);
          }
          out.write(chunk, 0, count);
        }
      }
      return open(name, spool, limit);
    } finally {
      // Where an open file cannot be removed, the end of the process does that.
      if (!spool.toFile().delete()) {
        spool.toFile().deleteOnExit();
      }
    }
  }

  static MintException tooLarge(String what, long limit) {
    return new MintException(
        ErrorCode.EFBIG, what + " than the limit of " + Sizes.format(limit) + "; raise the limit");
  }

  /** The header decides first, since a member's name may look like any signature. */
  private static TarSource open(String name, Path path, long limit) throws IOException {
    byte[] head;
    try (InputStream in = Files.newInputStream(path)) {
      head = in.readNBytes(BLOCK);
    }
    if (head.length == BLOCK && (TarReader.isHeader(head) || TarReader.isEnd(head))) {
      long size = Files.size(path);
      SeekableByteChannel channel = Files.newByteChannel(path);
      return new TarSource(name, size, (block, into) -> fill(channel, block, into), channel);
    }
    ImageFile unpacked =
        ImageFile.at(path)
            .readOnly(true)
            .unpackLimit(limit)
            .byteSwapped(false)
            .sectorSize(BLOCK)
            .open();
    return new TarSource(name, unpacked.sizeInBytes(), unpacked::read, unpacked);
  }

  private static void fill(SeekableByteChannel channel, long block, ByteBuffer into)
      throws IOException {
    channel.position(block * BLOCK);
    while (into.hasRemaining()) {
      if (channel.read(into) < 0) {
        throw new MintException(ErrorCode.EIO, "the file shrank while it was being read");
      }
    }
  }

  /** Returns the bytes in its whole blocks. */
  long size() {
    return size;
  }

  /** Returns up to {@link #PIECE} bytes, which are valid until the next call. */
  public ByteBuffer read(long position, int length) throws IOException {
    require(position, length);
    int skipped = (int) (position % BLOCK);
    try {
      blocks.read(position / BLOCK, buffer.clear().limit((int) padded(skipped + length)));
    } catch (IOException e) {
      throw Failures.of(name, e);
    }
    return buffer.slice(skipped, length);
  }

  void require(long position, long length) throws FileSystemException {
    if (length > size - position) {
      throw refusal("the tar file is cut short");
    }
  }

  static long padded(long length) {
    return length + (-length & (BLOCK - 1));
  }

  FileSystemException refusal(String problem) {
    return Failures.of(name, ErrorCode.EINVAL, problem);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  @Override
  public String toString() {
    return name;
  }

  @FunctionalInterface
  private interface Blocks {
    void read(long block, ByteBuffer into) throws IOException;
  }
}

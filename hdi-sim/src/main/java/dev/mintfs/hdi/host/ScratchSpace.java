package dev.mintfs.hdi.host;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;

/** Unpacks streams into sparse temporary files, up to a limit on all of them together. */
public final class ScratchSpace {
  private static final int CHUNK = 64 << 10;

  private final long limit;
  private long unpacked;

  public ScratchSpace(long limit) {
    this.limit = limit;
  }

  /** Makes an empty file that goes when it is closed, and on POSIX systems never has a name. */
  public static ByteStore newFile() throws IOException {
    try {
      return new LocalFile(Files.createTempFile("mintfs", ".tmp"), READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw new IOException(
          "cannot make a temporary file in " + System.getProperty("java.io.tmpdir"), e);
    }
  }

  /** Returns a temporary file with the rest of a stream. */
  public ByteStore fill(InputStream in) throws IOException {
    ByteStore file = newFile();
    try {
      SparseWriter out = new SparseWriter(file);
      byte[] chunk = new byte[CHUNK];
      for (int length; (length = in.readNBytes(chunk, 0, CHUNK)) > 0; ) {
        expect(length);
        unpacked += length;
        out.append(chunk, 0, length);
      }
      out.finish();
      return file;
    } catch (IOException | RuntimeException e) {
      file.closeAfter(e);
      throw e;
    }
  }

  /** Checks that the limit leaves room for this many more bytes. */
  public void expect(long length) throws IOException {
    if (length > limit - unpacked) {
      throw new IOException(
          "the image unpacks to more than the limit of "
              + Sizes.format(limit)
              + "; unpack it first, or raise the limit");
    }
  }
}

package dev.mintfs.hdi.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Fills an empty file from its start, and leaves holes for zeros. */
public final class SparseWriter {
  private static final int PAGE = 4096;
  private static final byte[] ZEROS = new byte[PAGE];

  private final ByteStore file;
  private long size;

  public SparseWriter(ByteStore file) {
    this.file = file;
  }

  public void append(byte[] bytes, int offset, int length) throws IOException {
    int end = offset + length;
    int run = offset;
    for (int at = offset; at < end; at += PAGE) {
      int next = Math.min(at + PAGE, end);
      if (Arrays.equals(bytes, at, next, ZEROS, 0, next - at)) {
        write(size + run - offset, bytes, run, at);
        run = next;
      }
    }
    write(size + run - offset, bytes, run, end);
    size += length;
  }

  public void appendZeros(long length) {
    size += length;
  }

  /** Gives the file its full length, which a hole at the end does not. */
  public void finish() throws IOException {
    if (file.size() < size) {
      write(size - 1, ZEROS, 0, 1);
    }
  }

  private void write(long position, byte[] bytes, int from, int to) throws IOException {
    if (from < to) {
      file.write(position, ByteBuffer.wrap(bytes, from, to - from));
    }
  }
}

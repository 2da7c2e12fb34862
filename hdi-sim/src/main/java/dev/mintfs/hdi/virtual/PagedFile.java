package dev.mintfs.hdi.virtual;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A container's file, with a cache of one MiB for its big-endian tables. What lies beyond the end
 * is a read error, and never zeros. Not safe for several threads.
 */
final class PagedFile {
  private static final int PAGE = 4096;

  /** A prime, since tables lie at multiples of large powers of two. */
  private static final int SLOTS = 251;

  private final ByteStore file;
  private final long size;
  private final String format;
  private final @Nullable ByteBuffer[] pages = new ByteBuffer[SLOTS];
  private final long[] numbers = new long[SLOTS];

  PagedFile(ByteStore file, String format) throws IOException {
    this.file = file;
    this.size = file.size();
    this.format = format;
  }

  long size() {
    return size;
  }

  boolean has(long position, long length) {
    return position >= 0 && position <= size - length;
  }

  /** The position is a multiple of the number's length, here and below. */
  long longAt(long position) throws IOException {
    return pageWith(position, Long.BYTES).getLong((int) (position % PAGE));
  }

  int intAt(long position) throws IOException {
    return pageWith(position, Integer.BYTES).getInt((int) (position % PAGE));
  }

  byte byteAt(long position) throws IOException {
    return pageWith(position, 1).get((int) (position % PAGE));
  }

  void read(long position, ByteBuffer buffer) throws IOException {
    require(position, buffer.remaining());
    file.read(position, buffer);
  }

  ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    read(position, bytes);
    return bytes.clear();
  }

  XhdiException damaged(String what) {
    return new XhdiException(XhdiError.READ_ERROR, "damaged " + format + " file: " + what);
  }

  static void zero(ByteBuffer buffer) {
    if (buffer.hasArray()) {
      int start = buffer.arrayOffset();
      Arrays.fill(buffer.array(), start + buffer.position(), start + buffer.limit(), (byte) 0);
      return;
    }
    for (byte[] zeros = new byte[PAGE]; buffer.hasRemaining(); ) {
      buffer.put(zeros, 0, Math.min(PAGE, buffer.remaining()));
    }
  }

  private ByteBuffer pageWith(long position, int length) throws IOException {
    require(position, length);
    long number = position / PAGE;
    int slot = (int) (number % SLOTS);
    ByteBuffer page = pages[slot];
    if (page == null || numbers[slot] != number) {
      page = read(number * PAGE, (int) Math.min(PAGE, size - number * PAGE));
      pages[slot] = page;
      numbers[slot] = number;
    }
    return page;
  }

  private void require(long position, int length) throws XhdiException {
    if (!has(position, length)) {
      throw damaged("it is cut short, or points beyond its end at byte " + size);
    }
  }
}

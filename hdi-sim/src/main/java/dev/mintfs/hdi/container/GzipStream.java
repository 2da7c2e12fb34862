package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.StoreStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The contents of all members of a .gz file. The JDK's stream takes a later member with a cut or
 * damaged header for the end of the file. Here only zeros may follow the last member.
 */
final class GzipStream extends InputStream {
  /** The two magic bytes and the only method, little-endian. */
  private static final int MAGIC = 0x088B1F;

  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;
  private static final int RESERVED = 0xE0;

  private final StoreStream in;
  private @Nullable InflatingStream member;

  GzipStream(ByteStore file) throws IOException {
    in = new StoreStream(file);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int wanted) throws IOException {
    while (true) {
      if (member == null) {
        if (!skipHeader()) {
          return -1;
        }
        member = InflatingStream.deflated(in);
      }
      int count = member.read(bytes, offset, wanted);
      if (count >= 0) {
        return count;
      }
      member.verify(number(4), number(4) == (int) member.length());
      close();
    }
  }

  @Override
  public void close() {
    if (member != null) {
      member.close();
      member = null;
    }
  }

  /** Moves to the data of the next member, and returns whether there is one. */
  private boolean skipHeader() throws IOException {
    long start = in.position();
    int first = in.read();
    boolean padded = first == 0;
    while (first == 0) {
      first = in.read();
    }
    if (first < 0) {
      return false;
    }
    int flags = !padded && (first | (number(2) << 8)) == MAGIC ? number(1) : RESERVED;
    if ((flags & RESERVED) != 0) {
      throw new ZipException("it is damaged at byte " + start);
    }
    in.skipNBytes(6);
    in.skipNBytes((flags & EXTRA) != 0 ? number(2) : 0);
    for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
      texts -= number(1) == 0 ? 1 : 0;
    }
    in.skipNBytes((flags & HEADER_CRC) != 0 ? 2 : 0);
    return true;
  }

  private int number(int bytes) throws IOException {
    int value = 0;
    for (int i = 0; i < bytes; i++) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      value |= next << (8 * i);
    }
    return value;
  }
}

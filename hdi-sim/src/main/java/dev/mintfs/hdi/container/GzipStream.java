package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.StoreStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * The contents of all members of a .gz file. The JDK's stream takes a later member with a cut or
 * damaged header for the end of the file, and that of Commons Compress refuses padding. Here only
 * zeros may follow the last member.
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
  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();
  private boolean inMember;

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
    while (inMember || skipHeader()) {
      int count = inflate(bytes, offset, wanted);
      inMember = !inflater.finished();
      if (!inMember) {
        verify();
      }
      if (count > 0 || wanted == 0) {
        return count;
      }
    }
    return -1;
  }

  @Override
  public void close() {
    inflater.end();
  }

  /** Takes from the file only bytes that belong to the member. */
  private int inflate(byte[] bytes, int offset, int wanted) throws IOException {
    inflater.setInput(in.ahead());
    try {
      int count = inflater.inflate(bytes, offset, wanted);
      if (count == 0 && !inflater.finished() && in.available() == 0) {
        throw new EOFException();
      }
      crc.update(bytes, offset, count);
      return count;
    } catch (DataFormatException e) {
      throw new ZipException("it is damaged (" + e.getMessage() + ")");
    }
  }

  private void verify() throws IOException {
    int checksum = number(4);
    boolean rightLength = number(4) == (int) inflater.getBytesWritten();
    if (!rightLength || checksum != (int) crc.getValue()) {
      throw new ZipException("its contents have a wrong " + (rightLength ? "checksum" : "length"));
    }
    inflater.reset();
    crc.reset();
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

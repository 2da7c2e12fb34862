package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.StoreStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * The contents of one member of a .gz or .zip file, with their checksum and length. It takes from
 * its source exactly the bytes that belong to the member.
 */
final class InflatingStream extends InputStream {
  private final StoreStream source;
  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();

  /** The bytes that are kept uncompressed, or -1 for a deflated member. */
  private final long stored;

  private long length;

  private InflatingStream(StoreStream source, long stored) {
    this.source = source;
    this.stored = stored;
  }

  static InflatingStream deflated(StoreStream source) {
    return new InflatingStream(source, -1);
  }

  static InflatingStream stored(StoreStream source, long bytes) {
    return new InflatingStream(source, bytes);
  }

  long length() {
    return length;
  }

  /** Checks what has been read against what the file states. */
  void verify(int checksum, boolean rightLength) throws ZipException {
    if (!rightLength || checksum != (int) crc.getValue()) {
      throw new ZipException("its contents have a wrong " + (rightLength ? "checksum" : "length"));
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int wanted) throws IOException {
    int count = 0;
    while (count == 0 && wanted > 0) {
      if (stored < 0 ? inflater.finished() : length == stored) {
        return -1;
      }
      ByteBuffer input = source.ahead();
      if (stored < 0) {
        count = inflate(input, bytes, offset, wanted);
      } else {
        count = (int) Math.min(Math.min(wanted, input.remaining()), stored - length);
        input.get(bytes, offset, count);
      }
      if (count == 0 && !inflater.finished() && source.available() == 0) {
        throw new EOFException();
      }
    }
    crc.update(bytes, offset, count);
    length += count;
    return count;
  }

  @Override
  public void close() {
    inflater.end();
  }

  private int inflate(ByteBuffer input, byte[] bytes, int offset, int wanted) throws ZipException {
    inflater.setInput(input);
    try {
      return inflater.inflate(bytes, offset, wanted);
    } catch (DataFormatException e) {
      throw new ZipException("it is damaged (" + e.getMessage() + ")");
    }
  }
}

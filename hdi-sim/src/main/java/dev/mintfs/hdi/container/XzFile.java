package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.tukaani.xz.CorruptedInputException;
import org.tukaani.xz.SeekableInputStream;
import org.tukaani.xz.SeekableXZInputStream;
import org.tukaani.xz.XZIOException;

/**
 * Unpacks an .xz file in a bounded share of the heap.
 *
 * <p>The decoder allocates whatever dictionary a block's header names: 64 MiB after {@code xz -9},
 * even for a floppy. So it is shown headers that name no more than the block's size and the heap's
 * share. Data that does reach further back fails to decode; it never decodes wrongly.
 */
final class XzFile extends SeekableInputStream {
  private static final int MAX_BLOCKS = 1 << 16;
  private static final int MAX_DICTIONARY_CODE = 40;
  private static final long INDEX_BYTES = 2 << 20;
  private static final String LZMA2_FILTER = "\041\001";

  private final ByteStore file;
  private final long length;
  private final long heapShare;

  /** The block headers to show in place of the file's, by position. */
  private final NavigableMap<Long, byte[]> headers = new TreeMap<>();

  /** The largest dictionary that was cut down for lack of heap, or 0. */
  private long denied;

  private long position;

  XzFile(ByteStore file, long heapShare) throws IOException {
    this.file = file;
    this.length = file.size();
    this.heapShare = heapShare;
  }

  ByteStore unpackTo(ScratchSpace scratch) throws IOException {
    int limitKiB = (int) Math.min(Integer.MAX_VALUE, (heapShare + INDEX_BYTES) >> 10);
    try (SeekableXZInputStream in = new SeekableXZInputStream(this, limitKiB)) {
      scratch.expect(in.length());
      if (in.getBlockCount() > MAX_BLOCKS) {
        throw new XZIOException("it has more than " + MAX_BLOCKS + " blocks");
      }
      for (int block = 0; block < in.getBlockCount(); block++) {
        shrinkDictionary(in.getBlockCompPos(block), in.getBlockSize(block));
      }
      return scratch.fill(in);
    } catch (XZIOException e) {
      if (e instanceof CorruptedInputException && denied > 0) {
        XZIOException reason =
            new XZIOException(
                "it is damaged, or needs its whole dictionary of "
                    + Sizes.format(denied)
                    + "; give Java three times that with -Xmx, or unpack it first");
        reason.initCause(e);
        throw reason;
      }
      throw e;
    }
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public void seek(long position) throws IOException {
    if (position < 0) {
      throw new CorruptedInputException();
    }
    this.position = position;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int wanted) throws IOException {
    if (position >= length) {
      return wanted == 0 ? 0 : -1;
    }
    int count = (int) Math.min(wanted, length - position);
    // The decoder starts a new read at each header, so none begins further on in this one.
    Map.Entry<Long, byte[]> header = headers.floorEntry(position);
    if (header != null && position - header.getKey() < header.getValue().length) {
      int from = (int) (position - header.getKey());
      count = Math.min(count, header.getValue().length - from);
      System.arraycopy(header.getValue(), from, bytes, offset, count);
    } else {
      file.read(position, ByteBuffer.wrap(bytes, offset, count));
    }
    position += count;
    return count;
  }

  /** A header ends with the LZMA2 filter's id, its dictionary code, zeros and a checksum. */
  private void shrinkDictionary(long at, long blockSize) throws IOException {
    ByteBuffer first = ByteBuffer.allocate(1);
    file.read(at, first);
    int checksumAt = (first.get(0) & 0xFF) * 4;
    ByteBuffer header = ByteBuffer.allocate(checksumAt + 4).order(ByteOrder.LITTLE_ENDIAN);
    file.read(at, header);
    int codeAt = checksumAt - 1;
    while (codeAt > 0 && header.get(codeAt) == 0) {
      codeAt--;
    }
    if (codeAt < LZMA2_FILTER.length()
        || !Sectors.holds(header, codeAt - LZMA2_FILTER.length(), LZMA2_FILTER)
        || (header.get(codeAt) & 0xFF) > MAX_DICTIONARY_CODE
        || header.getInt(checksumAt) != checksum(header, checksumAt)) {
      return;
    }
    int code = header.get(codeAt);
    while (code > 0 && dictionarySize(code - 1) >= blockSize) {
      code--;
    }
    for (; code > 0 && dictionarySize(code) > heapShare; code--) {
      denied = Math.max(denied, dictionarySize(code));
    }
    header.put(codeAt, (byte) code).putInt(checksumAt, checksum(header, checksumAt));
    headers.put(at, header.array());
  }

  private static long dictionarySize(int code) {
    return (2L | (code & 1)) << (code / 2 + 11);
  }

  private static int checksum(ByteBuffer header, int length) {
    CRC32 crc = new CRC32();
    crc.update(header.slice(0, length));
    return (int) crc.getValue();
  }
}

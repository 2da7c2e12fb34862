package dev.mintfs.hdi.virtual;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;

import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * What a dynamic VHD says of itself: in its footer, which it also starts with, and in the header
 * that the footer points to.
 *
 * @param size the bytes of the disk
 * @param tableAt where the table is that has each block's sector in the file
 */
record VhdHeaders(long size, long headerAt, long tableAt, int blockSize) {
  static final int FOOTER_BYTES = 512;
  static final int HEADER_BYTES = 1024;
  static final int ABSENT = -1;
  static final long MAX_SIZE = 2040L << 30;
  private static final int MAX_BLOCKS = 4 << 20;
  private static final int MAX_BLOCK_SIZE = 256 << 20;

  private static final String FOOTER_MAGIC = "conectix";
  private static final int FEATURES = 8;
  private static final int VERSION = 12;
  private static final int HEADER_AT = 16;
  private static final int CREATOR = 28;
  private static final int CREATOR_HOST = 36;
  private static final int FIRST_SIZE = 40;
  private static final int SIZE = 48;
  private static final int GEOMETRY = 56;
  private static final int TYPE = 60;
  private static final int FOOTER_SUM = 64;
  private static final int ID = 68;

  private static final String HEADER_MAGIC = "cxsparse";
  private static final int NEXT_AT = 8;
  private static final int TABLE_AT = 16;
  private static final int HEADER_VERSION = 24;
  private static final int BLOCKS = 28;
  private static final int BLOCK_SIZE = 32;
  private static final int HEADER_SUM = 36;
  private static final int PARENT = 64;
  private static final int PARENT_BYTES = 512;

  private static final int VERSION_1 = 0x10000;
  private static final int DYNAMIC = 3;
  private static final int DIFFERENCING = 4;

  /** 65,535 cylinders, 16 heads and 255 sectors: all readers then go by the size. */
  private static final int LARGEST_GEOMETRY = 0xFFFF10FF;

  static VhdHeaders read(PagedFile file) throws IOException {
    ByteBuffer footer = file.read(0, FOOTER_BYTES);
    if (!isFooter(footer)) {
      footer = file.read(file.size() - FOOTER_BYTES, FOOTER_BYTES);
    }
    int type = footer.getInt(TYPE);
    if (!isFooter(footer) || (type != DYNAMIC && type != DIFFERENCING)) {
      throw file.damaged("neither copy of its footer is sound");
    }
    ByteBuffer header = file.read(footer.getLong(HEADER_AT), HEADER_BYTES);
    if (!isSealed(header, HEADER_MAGIC, HEADER_SUM)) {
      throw file.damaged("its header has a wrong checksum");
    }
    if (type == DIFFERENCING) {
      String parent = UTF_16BE.decode(header.slice(PARENT, PARENT_BYTES)).toString().trim();
      throw new IOException(
          "a differencing VHD is not read; merge it with its parent ("
              + parent.replaceAll("\\p{Cc}", "?")
              + ") first");
    }
    VhdHeaders headers =
        new VhdHeaders(
            footer.getLong(SIZE),
            footer.getLong(HEADER_AT),
            header.getLong(TABLE_AT),
            header.getInt(BLOCK_SIZE));
    if (!headers.isPossible(header.getInt(BLOCKS))) {
      throw file.damaged("its header is impossible");
    }
    if (headers.blocks() > MAX_BLOCKS) {
      throw new IOException("the VHD has more than the limit of " + MAX_BLOCKS + " blocks");
    }
    return headers;
  }

  static boolean isFooter(ByteBuffer bytes) {
    return isSealed(bytes, FOOTER_MAGIC, FOOTER_SUM);
  }

  private boolean isPossible(int statedBlocks) {
    return Integer.bitCount(blockSize) == 1
        && blockSize >= Sectors.MIN_SIZE
        && blockSize <= MAX_BLOCK_SIZE
        && size >= 0
        && blocks() <= Integer.toUnsignedLong(statedBlocks)
        && tableAt >= FOOTER_BYTES
        && tableAt % Integer.BYTES == 0;
  }

  long blocks() {
    return Math.floorDiv(size - 1, blockSize) + 1;
  }

  /** Returns the length of what precedes a block's data: a bit for each sector that was written. */
  int bitmapSize() {
    return ((blockSize / Sectors.MIN_SIZE - 1) / (8 * Sectors.MIN_SIZE) + 1) * Sectors.MIN_SIZE;
  }

  ByteBuffer encodeFooter(UUID id) {
    return seal(
        ByteBuffer.allocate(FOOTER_BYTES)
            .put(0, FOOTER_MAGIC.getBytes(US_ASCII))
            .putInt(FEATURES, 2)
            .putInt(VERSION, VERSION_1)
            .putLong(HEADER_AT, headerAt)
            .put(CREATOR, "mint".getBytes(US_ASCII))
            .put(CREATOR_HOST, "Wi2k".getBytes(US_ASCII))
            .putLong(FIRST_SIZE, size)
            .putLong(SIZE, size)
            .putInt(GEOMETRY, geometry())
            .putInt(TYPE, DYNAMIC)
            .putLong(ID, id.getMostSignificantBits())
            .putLong(ID + Long.BYTES, id.getLeastSignificantBits()),
        FOOTER_SUM);
  }

  ByteBuffer encodeHeader() {
    return seal(
        ByteBuffer.allocate(HEADER_BYTES)
            .put(0, HEADER_MAGIC.getBytes(US_ASCII))
            .putLong(NEXT_AT, -1)
            .putLong(TABLE_AT, tableAt)
            .putInt(HEADER_VERSION, VERSION_1)
            .putInt(BLOCKS, (int) blocks())
            .putInt(BLOCK_SIZE, blockSize),
        HEADER_SUM);
  }

  /** Virtual PC and QEMU take the disk's size from the geometry, so that must be exact. */
  private int geometry() {
    long sectors = size / Sectors.MIN_SIZE;
    for (int perTrack = 63; perTrack > 0; perTrack--) {
      for (int heads = 16; heads > 0; heads--) {
        long cylinders = sectors / perTrack / heads;
        if (cylinders * heads * perTrack == sectors && cylinders <= 0xFFFF) {
          return (int) cylinders << 16 | heads << 8 | perTrack;
        }
      }
    }
    return LARGEST_GEOMETRY;
  }

  private static boolean isSealed(ByteBuffer bytes, String magic, int sumAt) {
    return Sectors.holds(bytes, 0, magic) && bytes.getInt(sumAt) == checksum(bytes, sumAt);
  }

  private static ByteBuffer seal(ByteBuffer bytes, int sumAt) {
    return bytes.putInt(sumAt, checksum(bytes, sumAt));
  }

  private static int checksum(ByteBuffer bytes, int sumAt) {
    int sum = 0;
    for (int at = 0; at < bytes.limit(); at++) {
      sum += at >= sumAt && at < sumAt + Integer.BYTES ? 0 : bytes.get(at) & 0xFF;
    }
    return ~sum;
  }
}

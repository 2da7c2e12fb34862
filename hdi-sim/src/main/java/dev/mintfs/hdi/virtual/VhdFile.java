package dev.mintfs.hdi.virtual;

import static dev.mintfs.hdi.virtual.VhdHeaders.ABSENT;
import static dev.mintfs.hdi.virtual.VhdHeaders.FOOTER_BYTES;
import static dev.mintfs.hdi.virtual.VhdHeaders.HEADER_BYTES;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ReadOnlyStore;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/** The disk in a dynamic VHD. A table leads to each block; where one is absent, there are zeros. */
public final class VhdFile extends ReadOnlyStore {
  private static final int SECTOR = Sectors.MIN_SIZE;
  private static final ByteBuffer ZEROS = ByteBuffer.allocate(SECTOR);

  /** Only so many blocks are searched for overlaps, to bound the memory. */
  private static final int MOST_SEARCHED = 1 << 20;

  private static final int NUMBER_BITS = 24;

  private final PagedFile pages;
  private final VhdHeaders headers;

  /** The blocks that lie where something else does, which is how a damaged table shows. */
  private final BitSet disputed = new BitSet();

  private VhdFile(ByteStore file, PagedFile pages, VhdHeaders headers) throws IOException {
    super(file, headers.size());
    this.pages = pages;
    this.headers = headers;
    findOverlaps();
  }

  public static ByteStore open(ByteStore file) throws IOException {
    PagedFile pages = new PagedFile(file, "VHD");
    return new VhdFile(file, pages, VhdHeaders.read(pages));
  }

  @Override
  protected void readSome(long position, ByteBuffer buffer) throws IOException {
    int block = (int) (position / headers.blockSize());
    int within = (int) (position % headers.blockSize());
    int entry = pages.intAt(entryAt(block));
    ByteBuffer part = take(buffer, headers.blockSize() - within);
    if (entry == ABSENT) {
      PagedFile.zero(part);
      return;
    }
    if (disputed.get(block)) {
      throw pages.damaged("the block for byte " + position + " of the disk overlaps another part");
    }
    long bitmapAt = Integer.toUnsignedLong(entry) * SECTOR;
    pages.read(bitmapAt + headers.bitmapSize() + within, part);
    // Some readers go by the bitmap and others by the data, so these must agree.
    for (int at = 0, length; at < part.limit(); at += length) {
      int sector = (within + at) / SECTOR;
      length = Math.min(part.limit() - at, SECTOR - (within + at) % SECTOR);
      if ((pages.byteAt(bitmapAt + sector / 8) & (0x80 >> (sector % 8))) == 0
          && !part.slice(at, length).equals(ZEROS.slice(0, length))) {
        throw pages.damaged(
            "byte " + (position + at) + " of the disk has data but counts as unused");
      }
    }
  }

  @Override
  public synchronized long skipHole(long position) throws IOException {
    long block = position / headers.blockSize();
    while (block < headers.blocks()
        && pages.has(entryAt(block), Integer.BYTES)
        && pages.intAt(entryAt(block)) == ABSENT) {
      block++;
    }
    return Math.max(position, Math.min(size(), block * headers.blockSize()));
  }

  private long entryAt(long block) {
    return headers.tableAt() + block * Integer.BYTES;
  }

  private void findOverlaps() throws IOException {
    long footerAt = pages.size() - FOOTER_BYTES;
    boolean whole = VhdHeaders.isFooter(pages.read(footerAt, FOOTER_BYTES));
    long[] places = new long[(int) Math.min(headers.blocks(), MOST_SEARCHED)];
    int count = 0;
    for (int block = 0; block < headers.blocks() && pages.has(entryAt(block), 4); block++) {
      int entry = pages.intAt(entryAt(block));
      if (entry != ABSENT) {
        long start = Integer.toUnsignedLong(entry) * SECTOR;
        long end = start + lengthOf(block);
        if (start < FOOTER_BYTES
            || (whole && end > footerAt)
            || (start < headers.headerAt() + HEADER_BYTES && end > headers.headerAt())
            || (start < entryAt(headers.blocks()) && end > headers.tableAt())) {
          disputed.set(block);
        } else if (count < places.length) {
          places[count++] = ((start / SECTOR) << NUMBER_BITS) | block;
        }
      }
    }
    Arrays.sort(places, 0, count);
    for (int i = 1; i < count; i++) {
      int before = (int) (places[i - 1] % (1 << NUMBER_BITS));
      long distance = (places[i] >> NUMBER_BITS) - (places[i - 1] >> NUMBER_BITS);
      if (distance * SECTOR < lengthOf(before)) {
        disputed.set(before);
        disputed.set((int) (places[i] % (1 << NUMBER_BITS)));
      }
    }
  }

  /** Returns how much of the file a block needs. The last may need less than the others. */
  private long lengthOf(long block) {
    return headers.bitmapSize()
        + Math.min(headers.blockSize(), size() - block * headers.blockSize());
  }
}

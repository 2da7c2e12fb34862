package dev.mintfs.minix.check;

import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.space.StoredBitmap;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A copy of a bitmap for a check, which is read in long transfers where it is asked. */
final class BitmapCopy {
  private static final int PAGE_BYTES = Superblock.MAX_BLOCK_SIZE;
  private static final int PAGE = 8 * PAGE_BYTES;

  private final VolumeIo io;
  private final BitOrder order;
  private final long start;
  private final long end;
  private final @Nullable BitSet[] pages;

  BitmapCopy(VolumeIo io, StoredBitmap bitmap) {
    this.io = io;
    order = bitmap.bitOrder;
    start = bitmap.firstBlock * io.blockSize;
    end = bitmap.end();
    pages = new BitSet[(int) (end / PAGE) + 1];
  }

  boolean contains(long bit) throws IOException {
    return page((int) (bit / PAGE)).get((int) (bit % PAGE));
  }

  /** Returns the first set bit from {@code from} on, or else the bitmap's end. */
  long next(long from) throws IOException {
    for (long at = from; at < end; at = (at / PAGE + 1) * PAGE) {
      int found = page((int) (at / PAGE)).nextSetBit((int) (at % PAGE));
      if (found >= 0) {
        return Math.min(end, at - at % PAGE + found);
      }
    }
    return end;
  }

  private BitSet page(int index) throws IOException {
    BitSet page = pages[index];
    if (page == null) {
      long bits = Math.min(PAGE, end - (long) index * PAGE);
      int length = (int) Superblock.ceilDiv(bits, 8L * io.blockSize) * io.blockSize;
      ByteBuffer data = io.blocks.readBytes(start + (long) index * PAGE_BYTES, length);
      long[] groups = new long[length / Long.BYTES];
      data.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(groups);
      for (int i = 0; order != BitOrder.BYTES && i < groups.length; i++) {
        groups[i] = groups[i] == 0 ? 0 : order.get(data, i);
      }
      page = BitSet.valueOf(groups);
      pages[index] = page;
    }
    return page;
  }
}

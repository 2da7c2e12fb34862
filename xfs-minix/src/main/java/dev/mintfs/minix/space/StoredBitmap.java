package dev.mintfs.minix.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.parts.Bitmap;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The inode or the zone bitmap, in consecutive blocks. Bit 0 is reserved. */
public final class StoredBitmap extends Bitmap {
  public final BitOrder bitOrder;
  public final long firstBlock;

  private final VolumeIo io;
  private final boolean orderIsKnown;

  public StoredBitmap(
      VolumeIo io, BitOrder bitOrder, boolean orderIsKnown, long firstBlock, long end) {
    super(io, 1, end, io.blockSize * 8);
    this.io = io;
    this.bitOrder = bitOrder;
    this.orderIsKnown = orderIsKnown;
    this.firstBlock = firstBlock;
  }

  public boolean isOrderKnown() {
    return orderIsKnown;
  }

  /** Refuses to guess: a bit set in the wrong place gives a zone to two files. */
  void requireKnownOrder() throws MintException {
    if (!orderIsKnown) {
      throw new MintException(
          ErrorCode.EROFS,
          "cannot tell the word size of this big-endian volume's bitmaps; to write, set the option"
              + " bitmapWord to 8, 16 (Atari, Amiga), 32 or 64");
    }
  }

  @Override
  protected ByteBuffer read(int group) throws IOException {
    return io.blocks.read(firstBlock + group).data();
  }

  @Override
  protected Unit edit(int group) throws IOException {
    requireKnownOrder();
    return io.blocks.read(firstBlock + group);
  }

  @Override
  protected void store(int group, Unit unit, int freed) throws IOException {
    io.bio.markModified(unit);
  }

  @Override
  protected long swap(long bits) {
    return bitOrder.swap(bits);
  }
}

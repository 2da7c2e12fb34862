package dev.mintfs.ext.layout;

import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The blocks whose newest state lies in the journal, and where. */
public final class LoggedBlocks {
  /** Starts each of the journal's own blocks. In a logged block that starts so, it is zeroed. */
  public static final int MAGIC = 0xC03B3998;

  /** A place, shifted left by one; the lowest bit says that the magic number was zeroed. */
  private final LongTable places = new LongTable();

  public void put(long block, long place, boolean escaped) {
    places.put(block, (place << 1) | (escaped ? 1 : 0));
  }

  public void revoke(long block) {
    places.put(block, LongTable.ABSENT);
  }

  public boolean has(long block) {
    return places.get(block) != LongTable.ABSENT;
  }

  /** Returns all of them, in rising order. */
  public long[] blocks() {
    return places.keys();
  }

  /** Returns the bytes of one of them, which are valid until the next call of the cache. */
  ByteBuffer read(Blocks blocks, long block) throws IOException {
    long place = places.get(block);
    ByteBuffer data = blocks.read(place >> 1).data();
    return (place & 1) == 0
        ? data
        : ByteBuffer.allocate(data.limit()).put(data).putInt(0, MAGIC).clear();
  }
}

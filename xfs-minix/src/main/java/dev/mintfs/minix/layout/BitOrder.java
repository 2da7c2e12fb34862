package dev.mintfs.minix.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where a bitmap keeps its bits. They count from the low end of a word, so on a big-endian volume
 * the size of that word matters. Little-endian volumes are all {@link #BYTES}.
 */
public enum BitOrder {
  BYTES(8),
  WORDS_16(16),
  WORDS_32(32),
  WORDS_64(64);

  private static final long EVEN_BYTES = 0x00FF00FF00FF00FFL;

  public final int wordBits;

  BitOrder(int wordBits) {
    this.wordBits = wordBits;
  }

  /** Returns the order that the option {@code bitmapWord} asks for, if any. */
  public static @Nullable BitOrder chosenIn(Options options) throws MintException {
    Optional<String> bits = options.choice("bitmapWord", "8", "16", "32", "64");
    for (BitOrder order : values()) {
      if (bits.isPresent() && Integer.parseInt(bits.get()) == order.wordBits) {
        return order;
      }
    }
    return null;
  }

  /** Returns the 64 bits from {@code 64 * index} on, the first of them lowest. */
  public long get(ByteBuffer block, int index) {
    return swap(block.order(ByteOrder.LITTLE_ENDIAN).getLong(index * 8));
  }

  /** Turns eight bytes that were read as little-endian into 64 bits, and back. */
  public long swap(long bits) {
    if (this == BYTES) {
      return bits;
    }
    if (this == WORDS_16) {
      return (bits & EVEN_BYTES) << 8 | (bits >>> 8 & EVEN_BYTES);
    }
    return Long.rotateLeft(Long.reverseBytes(bits), this == WORDS_32 ? 32 : 0);
  }
}

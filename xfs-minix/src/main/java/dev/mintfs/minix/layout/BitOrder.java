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

  void put(ByteBuffer block, int index, long bits) {
    block.order(ByteOrder.LITTLE_ENDIAN).putLong(index * 8, swap(bits));
  }

  /** Sets or clears a range of bits, and returns how many of them changed. */
  public int fill(ByteBuffer block, int from, int to, boolean set) {
    int changed = 0;
    for (int index = from / 64; index * 64 < to; index++) {
      long mask = mask(index, from, to);
      long old = get(block, index);
      long bits = set ? old | mask : old & ~mask;
      put(block, index, bits);
      changed += Long.bitCount(old ^ bits);
    }
    return changed;
  }

  public int countClear(ByteBuffer block, int from, int to) {
    int clear = 0;
    for (int index = from / 64; index * 64 < to; index++) {
      clear += Long.bitCount(~get(block, index) & mask(index, from, to));
    }
    return clear;
  }

  /** Returns the first bit of a range that is set, or clear; {@code to} if there is none. */
  public int next(ByteBuffer block, int from, int to, boolean set) {
    for (int index = from / 64; index * 64 < to; index++) {
      long bits = (set ? get(block, index) : ~get(block, index)) & mask(index, from, to);
      if (bits != 0) {
        return index * 64 + Long.numberOfTrailingZeros(bits);
      }
    }
    return to;
  }

  /** Returns the part of a range that lies in one group of 64 bits, which starts before its end. */
  public static long mask(long index, long from, long to) {
    long base = index * 64;
    return (from > base ? -1L << (from - base) : -1L)
        & (to < base + 64 ? ~(-1L << (to - base)) : -1L);
  }

  private long swap(long bits) {
    if (this == BYTES) {
      return bits;
    }
    if (this == WORDS_16) {
      return (bits & EVEN_BYTES) << 8 | (bits >>> 8 & EVEN_BYTES);
    }
    return Long.rotateLeft(Long.reverseBytes(bits), this == WORDS_32 ? 32 : 0);
  }
}

package dev.mintfs.ext.layout;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * CRC-32C as ext4 and its journal use it: the register starts at a seed, and is not inverted at the
 * end.
 */
public final class Crc {
  /** The seed of a sum that starts afresh. */
  public static final int START = -1;

  private final CRC32C crc = new CRC32C();

  /** The JDK's register starts at all ones. Xoring this into the first bytes makes up for that. */
  private int correction;

  public Crc(int seed) {
    correction = ~seed;
  }

  /** Adds a number in little-endian order. */
  public Crc word(int value) {
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      add(value >>> shift);
    }
    return this;
  }

  /** Adds a block's number in little-endian order. */
  public Crc number(long value) {
    return word((int) value).word((int) (value >>> 32));
  }

  public Crc bytes(ByteBuffer data, int from, int to) {
    while (correction != 0 && from < to) {
      add(data.get(from++));
    }
    if (data.hasArray()) {
      crc.update(data.array(), data.arrayOffset() + from, to - from);
    } else {
      crc.update(data.slice(from, to - from));
    }
    return this;
  }

  /** Adds a range as if the field of {@code width} bytes at {@code field} held zeros. */
  public Crc without(ByteBuffer data, int from, int field, int width, int to) {
    bytes(data, from, field);
    for (int i = 0; i < width; i++) {
      add(0);
    }
    return bytes(data, field + width, to);
  }

  public int value() {
    return ~(int) crc.getValue() ^ correction;
  }

  private void add(int value) {
    crc.update(value ^ correction);
    correction >>>= Byte.SIZE;
  }

  /** Goes on with the CRC-16 that descriptors have under {@code uninit_bg}. */
  static int crc16(int register, ByteBuffer data, int from, int to) {
    for (int at = from; at < to; at++) {
      register ^= Byte.toUnsignedInt(data.get(at));
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        register = (register >>> 1) ^ (-(register & 1) & 0xA001);
      }
    }
    return register;
  }
}

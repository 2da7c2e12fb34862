package dev.mintfs.ext.layout;

import java.nio.ByteBuffer;

/**
 * An unsigned number in a structure. Some have an upper half elsewhere, which only the larger form
 * of the structure has.
 *
 * @param width of each half: 1, 2 or 4 bytes
 * @param high the offset of the upper half, or 0 without one
 */
public record Field(int offset, int width, int high) {
  Field(int offset, int width) {
    this(offset, width, 0);
  }

  long get(ByteBuffer data, boolean wide) {
    long low = half(data, offset);
    return wide && high != 0 ? low | (half(data, high) << (width * Byte.SIZE)) : low;
  }

  void set(ByteBuffer data, boolean wide, long value) {
    setHalf(data, offset, value);
    if (wide && high != 0) {
      setHalf(data, high, value >>> (width * Byte.SIZE));
    }
  }

  private long half(ByteBuffer data, int at) {
    return switch (width) {
      case 1 -> Byte.toUnsignedInt(data.get(at));
      case 2 -> data.getChar(at);
      default -> Integer.toUnsignedLong(data.getInt(at));
    };
  }

  private void setHalf(ByteBuffer data, int at, long value) {
    switch (width) {
      case 1 -> data.put(at, (byte) value);
      case 2 -> data.putChar(at, (char) value);
      default -> data.putInt(at, (int) value);
    }
  }
}

package dev.mintfs.fat.layout;

import org.jspecify.annotations.Nullable;

/** The size of an entry in the allocation table, and the values that follow from it. */
public enum FatWidth {
  FAT12(12, 0xFFF, 0),
  FAT16(16, 0xFFFF, 0x8000),
  FAT32(32, 0x0FFFFFFF, 0x08000000);

  /** The entry of a cluster that is not in use. */
  public static final int FREE = 0;

  public final int bits;

  /** All bits of an entry, which is also the value that we end a chain with. */
  public final int end;

  /** The bit of entry 1 that is cleared while the volume is in use; FAT12 has none. */
  public final int cleanBit;

  FatWidth(int bits, int end, int cleanBit) {
    this.bits = bits;
    this.end = end;
    this.cleanBit = cleanBit;
  }

  /** Returns the width that a partition's id promises, if any. Hidden types are 0x10 higher. */
  public static @Nullable FatWidth namedBy(String id) {
    return switch (id) {
      case "0x01", "0x11" -> FAT12;
      case "0x04", "0x06", "0x0E", "0x14", "0x16", "0x1E", "GEM", "BGM" -> FAT16;
      case "0x0B", "0x0C", "0x1B", "0x1C", "F32" -> FAT32;
      default -> null;
    };
  }

  public boolean isEnd(int value) {
    return value >= end - 7;
  }

  /** Returns the most clusters that can be numbered below the mark for a bad one. */
  public int maxClusters() {
    return end - 10;
  }

  /** Returns where in the table an entry's first byte is. */
  public int firstByte(int cluster) {
    return (int) (((long) cluster * bits) >> 3);
  }

  /** Returns where in the table an entry's last byte is. */
  public int lastByte(int cluster) {
    return (int) (((cluster + 1L) * bits - 1) >> 3);
  }

  /** Returns a cluster's entry, whose first byte is at {@code at}. */
  public int entry(byte[] table, int at, int cluster) {
    return this == FAT32
        ? LittleEndian.i32(table, at) & end
        : (LittleEndian.u16(table, at) >> (this == FAT12 ? (cluster & 1) * 4 : 0)) & end;
  }

  /** Returns the bytes of a table for this many clusters and the two entries before them. */
  public long tableBytes(long clusters) {
    return ((clusters + 2) * bits + 7) >> 3;
  }

  /** Returns entry 0 of the table. */
  public int header(int media) {
    return (end & ~0xFF) | media;
  }
}

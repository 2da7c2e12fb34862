package dev.mintfs.minix;

import java.nio.ByteBuffer;

/**
 * Turns a big-endian volume with 1 KiB zones into a little-endian one, for fsck.minix and Linux. It
 * shares no code with the driver.
 */
final class LittleEndianTwin {
  private final ByteBuffer from;
  private final byte[] to;
  private final boolean v1;
  private final boolean v3;
  private int entrySize;

  private LittleEndianTwin(byte[] image) {
    from = ByteBuffer.wrap(image);
    to = image.clone();
    v3 = from.getChar(1048) == 0x4D5A;
    v1 = !v3 && from.getChar(1040) < 0x2000;
  }

  static byte[] of(byte[] image, int bitmapWordBits, int nameLength) {
    LittleEndianTwin twin = new LittleEndianTwin(image);
    twin.entrySize = nameLength + (twin.v3 ? 4 : 2);
    twin.convert(bitmapWordBits / 8);
    return twin.to;
  }

  private void convert(int wordBytes) {
    if (v3) {
      swap(1024, 4, 2, 2, 2, 2, 2, 2, 4, 4, 2, 2, 2);
    } else {
      swap(1024, 2, 2, 2, 2, 2, 2, 4, 2, 2, 4);
    }
    int inodes = v3 ? from.getInt(1024) : from.getChar(1024);
    int maps = v3 ? 1030 : 1028;
    int table = (2 + from.getChar(maps) + from.getChar(maps + 2)) * 1024;
    for (int at = 2048; at < table; at += wordBytes) {
      swap(at, wordBytes);
    }
    for (int i = 0; i < inodes; i++) {
      convertInode(table + i * (v1 ? 32 : 64));
    }
  }

  private void convertInode(int at) {
    int width = v1 ? 2 : 4;
    int pointers = v1 ? swap(at, 2, 2, 4, 4, 1, 1) : swap(at, 2, 2, 2, 2, 4, 4, 4, 4);
    int type = from.getChar(at) >> 12;
    for (int i = 0; i < (v1 ? 9 : 10); i++) {
      swap(pointers + i * width, width);
      if (type == 4 || type == 8 || type == 10) {
        convertZone(pointer(pointers + i * width), Math.max(0, i - 6), type == 4);
      }
    }
  }

  private void convertZone(int zone, int depth, boolean directory) {
    if (zone == 0 || (depth == 0 && !directory)) {
      return;
    }
    int width = v1 ? 2 : 4;
    for (int at = zone * 1024; at < (zone + 1) * 1024; at += depth == 0 ? entrySize : width) {
      if (depth == 0) {
        swap(at, v3 ? 4 : 2);
      } else {
        swap(at, width);
        convertZone(pointer(at), depth - 1, directory);
      }
    }
  }

  private int pointer(int at) {
    return v1 ? from.getChar(at) : from.getInt(at);
  }

  /** Reverses consecutive fields, and returns where they end. */
  private int swap(int start, int... widths) {
    int at = start;
    for (int width : widths) {
      for (int i = 0; i < width; i++) {
        to[at + i] = from.get(at + width - 1 - i);
      }
      at += width;
    }
    return at;
  }
}

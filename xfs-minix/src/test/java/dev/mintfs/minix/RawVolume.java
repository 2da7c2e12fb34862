package dev.mintfs.minix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.hdi.MemoryDisk;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The bytes of a little-endian V2 volume with names of 30, for tests that damage it. */
final class RawVolume {
  static final int MODE = 0;
  static final int LINKS = 2;
  static final int SIZE = 8;
  static final int STATE = 1042;

  final ByteBuffer bytes;

  RawVolume(MemoryDisk disk) {
    bytes = ByteBuffer.wrap(disk.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
  }

  MemoryDisk disk() {
    return MemoryDisk.of(bytes.array());
  }

  /** Returns the offset of a file's entry, which must be in its directory's first zone. */
  int entry(String path) {
    int slash = path.lastIndexOf('/');
    byte[] name = Arrays.copyOf(path.substring(slash + 1).getBytes(ISO_8859_1), 30);
    int start = zone(path.substring(0, slash), 0) * 1024;
    for (int at = start; at < start + 1024; at += 32) {
      if (Arrays.equals(bytes.array(), at + 2, at + 32, name, 0, 30)) {
        return at;
      }
    }
    throw new AssertionError("there is no " + path);
  }

  /** Returns a file's inode number. The root's path is empty. */
  int number(String path) {
    return path.isEmpty() ? 1 : bytes.getChar(entry(path));
  }

  int inode(String path) {
    return (2 + bytes.getChar(1028) + bytes.getChar(1030)) * 1024 + (number(path) - 1) * 64;
  }

  int zone(String path, int pointer) {
    return bytes.getInt(inode(path) + 24 + 4 * pointer);
  }

  void setZone(String path, int pointer, int zone) {
    bytes.putInt(inode(path) + 24 + 4 * pointer, zone);
  }

  void setShort(int at, int value) {
    bytes.putChar(at, (char) value);
  }

  void setSize(String path, int size) {
    bytes.putInt(inode(path) + SIZE, size);
  }

  /** Gives an entry a name with one byte for each char. */
  void rename(String path, String name) {
    bytes.put(entry(path) + 2, Arrays.copyOf(name.getBytes(ISO_8859_1), 30));
  }

  void flipInodeBit(int number) {
    flip(2048, number);
  }

  void flipZoneBit(int zone) {
    flip((2 + bytes.getChar(1028)) * 1024, zone - bytes.getChar(1032) + 1);
  }

  private void flip(int map, int bit) {
    bytes.put(map + bit / 8, (byte) (bytes.get(map + bit / 8) ^ (1 << (bit % 8))));
  }
}

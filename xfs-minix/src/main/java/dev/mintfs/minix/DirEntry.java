package dev.mintfs.minix;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A directory entry: an inode number, which is 0 in a free slot, then a name that ends at a NUL or
 * with its field. What follows the NUL is arbitrary. One instance serves a whole scan.
 */
final class DirEntry {
  /** The position in the directory, counted in entries. */
  int slot;

  long number;
  final byte[] name;
  int length;

  private final int numberSize;

  DirEntry(Version version, int size) {
    numberSize = version.numberSize;
    name = new byte[size - numberSize];
  }

  /** Returns the name {@code .} or {@code ..}. */
  static byte[] dots(int count) {
    return count == 1 ? new byte[] {'.'} : new byte[] {'.', '.'};
  }

  /** FNV-1a. */
  static int hash(byte[] name, int length) {
    int hash = 0x811C9DC5;
    for (int i = 0; i < length; i++) {
      hash = (hash ^ name[i]) * 0x01000193;
    }
    return hash;
  }

  void load(ByteBuffer data, int at, int slot) {
    this.slot = slot;
    number = VolumeIo.get(data, at, numberSize);
    length = 0;
    if (number != 0) {
      data.get(at + numberSize, name);
      while (length < name.length && name[length] != 0) {
        length++;
      }
    }
  }

  void set(long number, byte[] newName) {
    this.number = number;
    length = newName.length;
    System.arraycopy(newName, 0, name, 0, length);
    Arrays.fill(name, length, name.length, (byte) 0);
  }

  void store(ByteBuffer data, int at) {
    VolumeIo.put(data, at, numberSize, number);
    data.put(at + numberSize, name);
  }

  boolean isFree() {
    return number == 0;
  }

  boolean isNamed(byte[] other) {
    return number != 0 && Arrays.equals(name, 0, length, other, 0, other.length);
  }

  boolean isDots() {
    return name[0] == '.' && (length == 1 || (length == 2 && name[1] == '.'));
  }

  int hash() {
    return hash(name, length);
  }
}

package dev.mintfs.minix.layout;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A directory entry: an inode number, which is 0 in a free slot, then a name that ends at a NUL or
 * with its field. What follows the NUL is arbitrary. One instance serves a whole scan.
 */
public final class DirEntry {
  /** The position in the directory, counted in entries. */
  public int slot;

  public long number;
  public final byte[] name;
  public int length;

  private final int numberSize;

  public DirEntry(Version version, int size) {
    numberSize = version.numberSize;
    name = new byte[size - numberSize];
  }

  /** Returns the name {@code .} or {@code ..}. */
  public static byte[] dots(int count) {
    return count == 1 ? new byte[] {'.'} : new byte[] {'.', '.'};
  }

  /** FNV-1a. */
  public static int hash(byte[] name, int length) {
    int hash = 0x811C9DC5;
    for (int i = 0; i < length; i++) {
      hash = (hash ^ name[i]) * 0x01000193;
    }
    return hash;
  }

  public void load(ByteBuffer data, int at, int slot) {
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

  public void set(long number, byte[] newName) {
    this.number = number;
    length = newName.length;
    System.arraycopy(newName, 0, name, 0, length);
    Arrays.fill(name, length, name.length, (byte) 0);
  }

  public void store(ByteBuffer data, int at) {
    VolumeIo.put(data, at, numberSize, number);
    data.put(at + numberSize, name);
  }

  public boolean isFree() {
    return number == 0;
  }

  public boolean isNamed(byte[] other) {
    return number != 0 && Arrays.equals(name, 0, length, other, 0, other.length);
  }

  public boolean isDots() {
    return name[0] == '.' && (length == 1 || (length == 2 && name[1] == '.'));
  }

  public int hash() {
    return hash(name, length);
  }
}

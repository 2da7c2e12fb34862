package dev.mintfs.ext.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An extended attribute as it is stored. */
public final class Xattr {
  /** The bytes of an entry before its name. */
  static final int HEADER = 16;

  /** Stands for the beginning of the name. */
  public final int prefix;

  /** The rest of the name. */
  public final byte[] name;

  /** Empty if an inode holds it. */
  public final byte[] value;

  /** The inode that holds the value, or 0. */
  public final long valueInode;

  public final int size;

  public Xattr(int prefix, byte[] name, byte[] value) {
    this(prefix, name, value, 0, value.length);
  }

  Xattr(int prefix, byte[] name, byte[] value, long valueInode, int size) {
    this.prefix = prefix;
    this.name = name;
    this.value = value;
    this.valueInode = valueInode;
    this.size = size;
  }

  /** Returns the one with the same name from a list, or null. */
  public @Nullable Xattr namesakeIn(List<Xattr> list) {
    for (Xattr other : list) {
      if (compareName(other) == 0) {
        return other;
      }
    }
    return null;
  }

  /** Returns the bytes that entry and value take. */
  public int footprint() {
    return HEADER + padded(name.length) + padded(value.length);
  }

  /** Gives the order of the entries in a block. */
  int compareName(Xattr other) {
    if (prefix != other.prefix) {
      return prefix - other.prefix;
    }
    return name.length != other.name.length
        ? name.length - other.name.length
        : Arrays.compareUnsigned(name, other.name);
  }

  int hash() {
    int hash = 0;
    for (byte letter : name) {
      hash = Integer.rotateLeft(hash, 5) ^ Byte.toUnsignedInt(letter);
    }
    ByteBuffer words = ByteBuffer.wrap(Arrays.copyOf(value, padded(value.length)));
    for (words.order(LITTLE_ENDIAN); words.hasRemaining(); ) {
      hash = Integer.rotateLeft(hash, 16) ^ words.getInt();
    }
    return hash;
  }

  static int padded(int length) {
    return (length + 3) & ~3;
  }
}

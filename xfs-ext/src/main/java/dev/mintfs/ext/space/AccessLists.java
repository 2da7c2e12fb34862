package dev.mintfs.ext.space;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Inode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns access control lists between the form of Linux's system calls and that on the disk, which
 * has version 1 and leaves out the number where an entry names nobody.
 */
final class AccessLists {
  private static final int NAMED_USER = 0x02;
  private static final int NAMED_GROUP = 0x08;

  private AccessLists() {}

  /** Takes a list that the kernel has checked. */
  static byte[] toStored(byte[] value) throws MintException {
    byte[] stored = convert(value, 2, 1);
    if (stored == null) {
      throw new MintException(ErrorCode.EINVAL, "that is no access control list");
    }
    return stored;
  }

  static byte[] fromStored(Inode inode, byte[] stored) throws MintException {
    byte[] value = convert(stored, 1, 2);
    if (value == null) {
      throw inode.damaged("its access control list is malformed");
    }
    return value;
  }

  private static byte @Nullable [] convert(byte[] list, int from, int to) {
    ByteBuffer in = ByteBuffer.wrap(list).order(LITTLE_ENDIAN);
    if (list.length < 4 || list.length % 4 != 0 || in.getInt() != from) {
      return null;
    }
    ByteBuffer out = ByteBuffer.allocate(2 * list.length).order(LITTLE_ENDIAN).putInt(to);
    while (in.hasRemaining()) {
      int entry = in.getInt();
      boolean named = (char) entry == NAMED_USER || (char) entry == NAMED_GROUP;
      if ((named || from == 2) && !in.hasRemaining()) {
        return null;
      }
      int number = named || from == 2 ? in.getInt() : -1;
      out.putInt(entry);
      if (named || to == 2) {
        out.putInt(number);
      }
    }
    return Arrays.copyOf(out.array(), out.position());
  }
}

package dev.mintfs.nio.kernel;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * A POSIX access control list, as the value of an extended attribute. In little-endian numbers that
 * is the version, 2, in four bytes, and then entries of eight: a tag, permissions and an id.
 *
 * <p>Three entries repeat the mode: the owner's, the others', and the mask or without one the
 * group's.
 */
final class AccessList {
  static final String ACCESS = "system.posix_acl_access";
  static final String DEFAULT = "system.posix_acl_default";

  private static final int VERSION = 2;
  private static final int HEADER = 4;
  private static final int ENTRY = 8;
  private static final int PERMISSIONS = 2;

  // Tags, in the order in which entries come.
  private static final int OWNER = 0x01;
  private static final int NAMED_USER = 0x02;
  private static final int GROUP = 0x04;
  private static final int NAMED_GROUP = 0x08;
  private static final int MASK = 0x10;
  private static final int OTHERS = 0x20;

  private final ByteBuffer bytes;

  private AccessList(byte[] value) {
    bytes = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Reads a user's value; null if it has no entries, which asks for the list's removal. */
  static @Nullable AccessList given(byte[] value) throws MintException {
    AccessList list = new AccessList(value);
    if (value.length == 0 || (value.length == HEADER && list.bytes.getInt(0) == VERSION)) {
      return null;
    }
    if (!list.isValid()) {
      throw new MintException(ErrorCode.EINVAL, "that is no access control list");
    }
    return list;
  }

  static AccessList stored(byte[] value) throws MintException {
    AccessList list = new AccessList(value);
    if (!list.isValid()) {
      throw MintException.damaged(ACCESS + " is no access control list");
    }
    return list;
  }

  boolean isOnlyAMode() {
    return bytes.limit() == HEADER + 3 * ENTRY;
  }

  int mode() {
    int mode = 0;
    for (int at : placesOfMode()) {
      mode = (mode << 3) | bytes.get(at);
    }
    return mode;
  }

  /** Returns the permissions of the owning group's own entry, before the mask. */
  int group() {
    int at = HEADER;
    while (bytes.getChar(at) != GROUP) {
      at += ENTRY;
    }
    return bytes.get(at + PERMISSIONS);
  }

  /** Returns the value with the permissions of this mode. */
  byte[] withMode(int mode) {
    byte[] value = bytes.array().clone();
    int shift = 6;
    for (int at : placesOfMode()) {
      value[at] = (byte) ((mode >> shift) & 7);
      shift -= 3;
    }
    return value;
  }

  /** The last but one entry is the mask, or the group's if there is none. */
  private int[] placesOfMode() {
    int last = bytes.limit() - ENTRY;
    return new int[] {HEADER + PERMISSIONS, last - ENTRY + PERMISSIONS, last + PERMISSIONS};
  }

  private boolean isValid() {
    if (bytes.limit() % ENTRY != HEADER || bytes.getInt(0) != VERSION) {
      return false;
    }
    int named = NAMED_USER | NAMED_GROUP;
    int seen = 0;
    for (int at = HEADER; at < bytes.limit(); at += ENTRY) {
      int tag = bytes.getChar(at);
      boolean inOrder = tag > seen || ((tag & named) != 0 && tag == Integer.highestOneBit(seen));
      if (Integer.bitCount(tag) != 1
          || tag > OTHERS
          || !inOrder
          || bytes.getChar(at + PERMISSIONS) > 7) {
        return false;
      }
      seen |= tag;
    }
    int needed = OWNER | GROUP | OTHERS | ((seen & named) != 0 ? MASK : 0);
    return (seen & needed) == needed;
  }
}

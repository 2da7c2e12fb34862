package dev.mintfs.cli.mount;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.ExtendedAttributes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import jnr.ffi.Pointer;
import ru.serce.jnrfuse.ErrorCodes;

/** Linux's four calls for extended attributes. Each returns a size or a negated error number. */
final class XattrCalls {
  private static final int CREATE = 1;
  private static final int REPLACE = 2;

  private XattrCalls() {}

  static int list(ExtendedAttributes xattrs, Pointer out, long room) throws IOException {
    ByteArrayOutputStream names = new ByteArrayOutputStream();
    for (String name : xattrs.names()) {
      names.writeBytes(Structures.text(name));
    }
    return deliver(names.toByteArray(), out, room);
  }

  static int get(ExtendedAttributes xattrs, String name, Pointer out, long room)
      throws IOException {
    Optional<byte[]> value = xattrs.get(name);
    return value.isEmpty() ? -ErrorCodes.ENODATA() : deliver(value.get(), out, room);
  }

  static int set(ExtendedAttributes xattrs, String name, Pointer in, long size, int flags)
      throws IOException {
    PosixVolume.checkDecoded(name);
    if (flags != 0) {
      boolean present = xattrs.get(name).isPresent();
      if ((flags & (present ? CREATE : REPLACE)) != 0) {
        return present ? -ErrorCodes.EEXIST() : -ErrorCodes.ENODATA();
      }
    }
    byte[] value = new byte[Math.toIntExact(size)];
    if (size > 0) {
      in.get(0, value, 0, value.length);
    }
    try {
      xattrs.set(name, value);
      return 0;
    } catch (IOException e) {
      // Programs take this number, and no other, as a reason to go on without the attribute.
      if (MintException.codeOf(e).orElse(null) == ErrorCode.ENOSYS) {
        return -ErrorCodes.EOPNOTSUPP();
      }
      throw e;
    }
  }

  /**
   * Linux's own file systems let a list be removed that is not there, and {@code cp -p} does that.
   */
  static int remove(ExtendedAttributes xattrs, String name) throws IOException {
    if (!name.startsWith("system.posix_acl_") || xattrs.get(name).isPresent()) {
      xattrs.remove(name);
    }
    return 0;
  }

  /** Without room, the caller asks for the size alone. */
  private static int deliver(byte[] bytes, Pointer out, long room) {
    if (room > 0 && bytes.length > room) {
      return -ErrorCodes.ERANGE();
    }
    if (room > 0) {
      out.put(0, bytes, 0, bytes.length);
    }
    return bytes.length;
  }
}

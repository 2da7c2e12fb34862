package dev.mintfs.nio;

import dev.mintfs.nio.provider.NodeXattrs;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * The extended attributes of one file, in all of Linux's namespaces: a name starts with {@code
 * user.}, {@code trusted.}, {@code security.} or {@code system.}. From {@link
 * MintFileSystem#extendedAttributes(Path, LinkOption...)}.
 *
 * <p>On a format without them a file has none, and a change fails with {@code ENOSYS}.
 */
public sealed interface ExtendedAttributes permits NodeXattrs {
  /** Returns the names, sorted. */
  List<String> names() throws IOException;

  /** Returns a value, if there is one under this name. */
  Optional<byte[]> get(String name) throws IOException;

  /**
   * Adds or replaces a value of up to 65,536 bytes, under a name of up to 255. Only regular files
   * and directories take {@code user.}. As on Linux, {@code system.posix_acl_access} also sets the
   * mode, and is not stored if it says no more than that.
   */
  void set(String name, byte[] value) throws IOException;

  /** Removes a value. Fails with {@code ENODATA} if there is none. */
  void remove(String name) throws IOException;
}

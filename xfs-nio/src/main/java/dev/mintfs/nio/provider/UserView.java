package dev.mintfs.nio.provider;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Xattrs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The extended attributes in {@code user.}, without that prefix, as the JDK shows them on Linux.
 */
final class UserView implements UserDefinedFileAttributeView {
  static final String NAME = "user";

  private final MintPath path;
  private final NodeXattrs xattrs;

  UserView(MintPath path, boolean follow) {
    this.path = path;
    this.xattrs = NodeXattrs.of(path, follow);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> list() throws IOException {
    List<String> names = new ArrayList<>();
    for (String name : xattrs.names()) {
      if (name.startsWith(Xattrs.USER)) {
        names.add(name.substring(Xattrs.USER.length()));
      }
    }
    return List.copyOf(names);
  }

  @Override
  public int size(String name) throws IOException {
    return value(name).length;
  }

  @Override
  public int read(String name, ByteBuffer buffer) throws IOException {
    if (buffer.isReadOnly()) {
      throw new IllegalArgumentException("cannot read into a read-only buffer");
    }
    byte[] value = value(name);
    if (value.length > buffer.remaining()) {
      throw Failures.of(
          path,
          ErrorCode.EINVAL,
          "the buffer has no room for the " + value.length + " bytes of " + name);
    }
    buffer.put(value);
    return value.length;
  }

  @Override
  public int write(String name, ByteBuffer buffer) throws IOException {
    byte[] value = new byte[buffer.remaining()];
    buffer.get(buffer.position(), value);
    xattrs.set(Xattrs.USER.concat(name), value);
    buffer.position(buffer.limit());
    return value.length;
  }

  @Override
  public void delete(String name) throws IOException {
    xattrs.remove(Xattrs.USER.concat(name));
  }

  /** Reads a list of names with commas between, in which {@code *} stands for all. */
  Map<String, Object> readAll(String request) throws IOException {
    List<String> wanted = List.of(request.split(",", -1));
    Map<String, Object> values = new LinkedHashMap<>();
    for (String name : wanted.contains("*") ? list() : wanted) {
      values.put(name, value(name));
    }
    return values;
  }

  /** Takes an array of bytes or a buffer. */
  void set(String name, Object value) throws IOException {
    write(name, value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : (ByteBuffer) value);
  }

  private byte[] value(String name) throws IOException {
    String full = Xattrs.USER.concat(name);
    return xattrs
        .get(full)
        .orElseThrow(
            () -> Failures.of(path, ErrorCode.ENODATA, "there is no extended attribute " + full));
  }
}

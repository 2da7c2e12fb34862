package dev.mintfs.xfs;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A file that a volume is being made for. */
public final class PlannedFile {
  private final String name;
  private final NodeType type;
  private final long size;
  private final List<PlannedFile> children;
  private final @Nullable Xattrs xattrs;

  /** Makes one from what its accessors are to return. */
  public PlannedFile(String name, NodeType type, long size, List<PlannedFile> children) {
    this(name, type, size, children, null);
  }

  /** Makes one whose extended attributes are fetched only if a driver asks for them. */
  public PlannedFile(
      String name, NodeType type, long size, List<PlannedFile> children, @Nullable Xattrs xattrs) {
    this.xattrs = xattrs;
    this.name = name;
    this.type = type;
    this.size = size;
    this.children = List.copyOf(children);
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns what it is. */
  public NodeType type() {
    return type;
  }

  /** Returns the bytes of a regular file or of a link's target, otherwise 0. */
  public long size() {
    return size;
  }

  /** Returns the entries of a directory, otherwise none. */
  public List<PlannedFile> children() {
    return children;
  }

  /** Returns the extended attributes that it is to get, by name. Each call may read the source. */
  public Map<String, byte[]> xattrs() throws IOException {
    return xattrs == null ? Map.of() : xattrs.read();
  }

  /** Fetches a file's extended attributes. */
  @FunctionalInterface
  public interface Xattrs {
    /** Returns them by name. */
    Map<String, byte[]> read() throws IOException;
  }
}

package dev.mintfs.xfs;

import java.util.List;

/** A file that a volume is being made for. */
public final class PlannedFile {
  private final String name;
  private final NodeType type;
  private final long size;
  private final List<PlannedFile> children;

  /** Makes one from what its accessors are to return. */
  public PlannedFile(String name, NodeType type, long size, List<PlannedFile> children) {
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
}

package dev.mintfs.nio.kernel;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A name in a directory, the way to it from the root, and what it stood for when looked up. Of the
 * directories on the way only the names and nodes count, since their attributes may be older.
 */
public final class ResolvedName {
  private final @Nullable ResolvedName parent;
  private final String name;
  private final long node;
  private final @Nullable Stat stat;

  private ResolvedName(@Nullable ResolvedName parent, String name, long node, @Nullable Stat stat) {
    this.parent = parent;
    this.name = name;
    this.node = node;
    this.stat = stat;
  }

  static ResolvedName root(long node, Stat stat) {
    return new ResolvedName(null, "", node, stat);
  }

  public ResolvedName child(String name, long node, Stat stat) {
    return new ResolvedName(this, name, node, stat);
  }

  /** Returns a name in this directory that stands for nothing yet. */
  public ResolvedName vacancy(String name) {
    return new ResolvedName(this, name, Volume.NONE, null);
  }

  /** Returns the directory that holds the name; for the root, the root. */
  public ResolvedName parent() {
    return parent == null ? this : parent;
  }

  public String name() {
    return name;
  }

  public long node() {
    return node;
  }

  public boolean isRoot() {
    return parent == null;
  }

  public boolean exists() {
    return stat != null;
  }

  public boolean is(NodeType type) {
    return stat != null && stat.type() == type;
  }

  public Stat stat() throws MintException {
    if (stat == null) {
      throw new MintException(ErrorCode.ENOENT);
    }
    return stat;
  }

  public ResolvedName existing() throws MintException {
    if (stat == null) {
      throw new MintException(ErrorCode.ENOENT);
    }
    return this;
  }

  public ResolvedName directory() throws MintException {
    if (stat().type() != NodeType.DIRECTORY) {
      throw new MintException(ErrorCode.ENOTDIR);
    }
    return this;
  }

  public ResolvedName regularFile() throws MintException {
    if (is(NodeType.DIRECTORY)) {
      throw new MintException(ErrorCode.EISDIR);
    }
    if (stat().type() != NodeType.FILE) {
      throw new MintException(ErrorCode.EINVAL, "not a regular file");
    }
    return this;
  }

  /** Returns whether the way here leads through a directory. */
  boolean isBelow(long directory) {
    for (ResolvedName above = parent; above != null; above = above.parent) {
      if (above.node == directory) {
        return true;
      }
    }
    return false;
  }

  /** Returns this name with newer attributes. */
  ResolvedName with(Stat newer) {
    return new ResolvedName(parent, name, node, newer);
  }

  /** Returns the way here after a directory, which may or may not be on it, has been moved. */
  ResolvedName through(ResolvedName moved) {
    Deque<ResolvedName> below = new ArrayDeque<>();
    for (ResolvedName step = this; step.node != moved.node; step = step.parent()) {
      if (step.isRoot()) {
        return this;
      }
      below.push(step);
    }
    ResolvedName way = moved;
    for (ResolvedName step : below) {
      way = new ResolvedName(way, step.name, step.node, step.stat);
    }
    return way;
  }

  /** Returns the absolute path. */
  @Override
  public String toString() {
    Deque<String> names = new ArrayDeque<>();
    for (ResolvedName entry = this; !entry.isRoot(); entry = entry.parent()) {
      names.push(entry.name);
    }
    return "/" + String.join("/", names);
  }
}

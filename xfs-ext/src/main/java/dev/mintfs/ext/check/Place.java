package dev.mintfs.ext.check;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A path that shares its beginning, so that depth costs no memory. */
final class Place {
  private final @Nullable Place parent;
  private final String name;

  /** Without a parent, the name is empty for the root and otherwise says what this is. */
  Place(@Nullable Place parent, String name) {
    this.parent = parent;
    this.name = name;
  }

  static Place ofInode(long number) {
    return new Place(null, "inode " + number);
  }

  @Override
  public String toString() {
    Deque<String> names = new ArrayDeque<>();
    for (Place place = this; place != null; place = place.parent) {
      names.push(place.name);
    }
    String path = String.join("/", names);
    return path.isEmpty() ? "/" : path;
  }
}

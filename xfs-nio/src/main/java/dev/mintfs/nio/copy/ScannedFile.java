package dev.mintfs.nio.copy;

import dev.mintfs.xfs.Stat;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file of the host, as one look at it found it. */
public final class ScannedFile {
  final Path path;

  /** The name that it is to have on the volume. */
  final String name;

  /** The attributes that it is to have there. */
  final Stat stat;

  /** What tells it from other files, if the host has that. */
  final @Nullable Object key;

  /** Its level below the top of the copy. */
  final int depth;

  /** A directory's entries, if they have been read for a plan. */
  @Nullable List<ScannedFile> children;

  /** Whether a walk meets it, which it does not if a link to it was followed. */
  boolean isListed = true;

  ScannedFile(Path path, String name, Stat stat, @Nullable Object key, int depth) {
    this.path = path;
    this.name = name;
    this.stat = stat;
    this.key = key;
    this.depth = depth;
  }
}

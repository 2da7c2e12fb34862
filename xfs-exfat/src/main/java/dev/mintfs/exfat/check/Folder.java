package dev.mintfs.exfat.check;

import dev.mintfs.exfat.directory.Directory;
import dev.mintfs.exfat.directory.DirectoryFile;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.space.ClusterChain;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A directory that a check has reached. */
final class Folder {
  final DirectoryFile file;

  /** Whether it was lost, or lies in one that was. Its entries may then be stale. */
  final boolean doubtful;

  private final String name;
  private @Nullable Folder parent;
  private int slot;
  private @Nullable Directory directory;

  Folder(@Nullable Folder parent, int slot, String name, DirectoryFile file) {
    this.parent = parent;
    this.slot = slot;
    this.name = name;
    this.file = file;
    doubtful = parent != null ? parent.doubtful : !name.isEmpty();
  }

  /** Notes where a lost directory has been entered. */
  void adopt(Folder parent, int slot) {
    this.parent = parent;
    this.slot = slot;
  }

  /** Returns the path of an entry, or with an empty name that of the folder. */
  String path(String entry) {
    Deque<String> parts = new ArrayDeque<>(List.of(entry));
    for (Folder above = this; above != null; above = above.parent) {
      parts.push(above.name);
    }
    parts.removeIf(String::isEmpty);
    return "/" + String.join("/", parts);
  }

  /** Returns its names, which are kept until {@link #close}. */
  Directory open(UpCase upCase) throws IOException {
    if (directory == null) {
      directory = new Directory(file, upCase, this::resized);
    }
    return directory;
  }

  void close() {
    directory = null;
  }

  private void resized(ClusterChain chain) throws IOException {
    if (parent != null) {
      parent.file.update(slot, chain.fill(parent.file.read(slot)));
    }
  }
}

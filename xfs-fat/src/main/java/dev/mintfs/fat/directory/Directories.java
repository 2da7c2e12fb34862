package dev.mintfs.fat.directory;

import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.RemovedNames;
import java.io.IOException;

/** The directories that were used last, by first cluster. Safe for any number of threads. */
public final class Directories {
  /** The slots whose names are kept. */
  private static final int BUDGET = 32768;

  private static final int MAX_REMOVED_NAMES = 8192;

  final Naming naming;
  final Allocator allocator;
  final RemovedNames removed;

  private final VolumeIo io;

  private final BoundedCache<Directory> recent = new BoundedCache<>(BUDGET);

  public Directories(VolumeIo io, Naming naming, Allocator allocator) {
    this.io = io;
    this.naming = naming;
    this.allocator = allocator;
    removed = new RemovedNames(io, MAX_REMOVED_NAMES);
  }

  public Directory root() throws IOException {
    return get(io.layout.rootCluster);
  }

  public Directory get(int cluster) throws IOException {
    Directory known = recent.get(cluster);
    if (known != null) {
      return known;
    }
    DirectoryFile file = DirectoryFile.open(io, cluster);
    return recent.keep(cluster, Directory.read(file, this));
  }

  /** Returns a directory's length in slots, without reading its names. */
  public int slots(int cluster) throws IOException {
    Directory known = recent.get(cluster);
    return (known != null ? known.file : DirectoryFile.open(io, cluster)).slots();
  }

  /** Makes a directory, and points {@code entry} at it. */
  public Directory create(DirEntry entry, Directory parent) throws IOException {
    DirectoryFile file = DirectoryFile.create(io, allocator, entry, parent.file.cluster());
    recent.remove(file.cluster());
    return recent.keep(file.cluster(), Directory.empty(file, this));
  }

  /** Frees a directory that has lost its name. */
  public void release(int cluster) throws IOException {
    recent.remove(cluster);
    DirectoryFile.open(io, cluster).release(allocator);
  }

  /** Drops what a failed operation may have left untrue. */
  public void forget() {
    recent.clear();
  }
}

package dev.mintfs.fat.directory;

import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.Allocator;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The directories that were used last, by first cluster. Safe for any number of threads. */
public final class Directories {
  /** The slots whose names are kept, beside room for two of the largest directory seen. */
  private static final int BUDGET = 32768;

  private final VolumeIo io;
  private final Naming naming;
  private final WriteOrder order;
  private final Allocator allocator;
  private final Map<Integer, Kept> recent = new LinkedHashMap<>(16, 0.75f, true);
  private long weight;
  private int heaviest;

  public Directories(VolumeIo io, Naming naming, WriteOrder order, Allocator allocator) {
    this.io = io;
    this.naming = naming;
    this.order = order;
    this.allocator = allocator;
  }

  public Directory root() throws IOException {
    return get(io.layout.rootCluster);
  }

  public Directory get(int cluster) throws IOException {
    Directory known = known(cluster);
    if (known != null) {
      return known;
    }
    DirectoryFile file = DirectoryFile.open(io, cluster);
    return keep(cluster, Directory.read(file, naming, order, allocator));
  }

  /** Returns a directory's length in slots, without reading its names. */
  public int slots(int cluster) throws IOException {
    Directory known = known(cluster);
    return (known != null ? known.file : DirectoryFile.open(io, cluster)).slots();
  }

  /** Makes a directory, and points {@code entry} at it. */
  public Directory create(DirEntry entry, Directory parent) throws IOException {
    DirectoryFile file = DirectoryFile.create(io, allocator, entry, parent.file.cluster());
    drop(file.cluster());
    return keep(file.cluster(), Directory.empty(file, naming, order, allocator));
  }

  /** Frees a directory that has lost its name. */
  public void release(int cluster) throws IOException {
    drop(cluster);
    DirectoryFile.open(io, cluster).release(allocator);
  }

  /** Drops what a failed operation may have left untrue. */
  public synchronized void forget() {
    recent.clear();
    weight = 0;
  }

  private synchronized void drop(int cluster) {
    Kept kept = recent.remove(cluster);
    weight -= kept == null ? 0 : kept.weight;
  }

  private synchronized @Nullable Directory known(int cluster) {
    Kept kept = recent.get(cluster);
    if (kept == null) {
      return null;
    }
    weigh(kept);
    return kept.directory;
  }

  private synchronized Directory keep(int cluster, Directory directory) {
    Kept kept = new Kept(directory);
    Kept raced = recent.putIfAbsent(cluster, kept);
    if (raced != null) {
      return raced.directory;
    }
    weigh(kept);
    for (Iterator<Kept> oldest = recent.values().iterator(); weight > BUDGET + 2L * heaviest; ) {
      weight -= oldest.next().weight;
      oldest.remove();
    }
    return directory;
  }

  private void weigh(Kept kept) {
    int now = kept.directory.weight();
    weight += now - kept.weight;
    kept.weight = now;
    heaviest = Math.max(heaviest, now);
  }

  /** A directory, with its weight when it was last used. */
  private static final class Kept {
    final Directory directory;
    int weight;

    Kept(Directory directory) {
      this.directory = directory;
    }
  }
}

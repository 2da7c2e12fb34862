package dev.mintfs.fat.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.parts.NodeNumbers;
import java.io.IOException;

/**
 * Finds the entries of nodes. A place counts slots from the start of the drive, and a directory is
 * known by its first cluster.
 */
public final class Nodes {
  /** Stands in for a directory's first cluster where an entry is a regular file. */
  public static final int FILE = NodeNumbers.FILE;

  private static final long PLACES = 1L << 44;

  public final long root;

  private final VolumeIo io;
  private final NodeNumbers<DirEntry> numbers;

  public Nodes(VolumeIo io) {
    this.io = io;
    numbers = new NodeNumbers<>(PLACES, io.layout.rootCluster);
    root = PLACES + io.layout.rootCluster;
  }

  public static boolean isDirectory(long node) {
    return node / PLACES == 1;
  }

  /** Returns a directory's first cluster. */
  public int cluster(long directory) throws IOException {
    if (!isDirectory(directory)) {
      int cluster = entry(directory).cluster(io.layout.width);
      throw MintException.damaged(
          "a directory starts at cluster "
              + cluster
              + (io.layout.isCluster(cluster)
                  ? ", which belongs to another directory"
                  : ", which is not on the volume"));
    }
    return (int) (directory - PLACES);
  }

  /**
   * Returns the number of an entry in the directory {@code parent}.
   *
   * @param directory the first cluster of the directory that it names, or {@link #FILE}
   */
  public long of(long parent, long offset, int directory) {
    return numbers.of(
        parent, offset / DirEntry.SIZE, io.layout.isCluster(directory) ? directory : FILE);
  }

  /** Returns the number of an entry that has just been made. */
  public long created(long parent, long offset, int directory) {
    return numbers.created(parent, offset / DirEntry.SIZE, directory);
  }

  /** Returns the number of a new file whose entry lives here until it gets a name. */
  public long unnamed(DirEntry entry) {
    return numbers.unnamed(entry);
  }

  /** Notes that a node's entry is now at another offset. */
  public void moved(long node, long offset, long parent) {
    numbers.moved(node, parent, offset / DirEntry.SIZE);
  }

  /** Notes that a node has lost its name. Its entry lives on here. */
  public void unlinked(long node, DirEntry entry) {
    numbers.unlinked(node, entry);
  }

  public void released(long node) {
    numbers.released(node);
  }

  public boolean hasName(long node) {
    return numbers.orphan(node) == null;
  }

  /** Fails for a directory whose entry cannot be moved or removed without harm to another. */
  public void requireOnlyName(long directory) throws IOException {
    int cluster = cluster(directory);
    if (numbers.hasTwoNames(directory)) {
      throw MintException.damaged("the directory at cluster " + cluster + " has two names");
    }
  }

  /** Returns a copy of the entry of any node but the root. */
  public DirEntry entry(long node) throws IOException {
    DirEntry orphan = numbers.orphan(node);
    return orphan != null ? orphan.copy() : new DirEntry(io.read(offset(node), DirEntry.SIZE), 0);
  }

  public void store(long node, DirEntry entry) throws IOException {
    if (hasName(node)) {
      io.write(offset(node), entry.bytes, WriteOrder.ENTRY);
    } else {
      numbers.unlinked(node, entry);
    }
  }

  private long offset(long node) {
    return numbers.place(node) * DirEntry.SIZE;
  }
}

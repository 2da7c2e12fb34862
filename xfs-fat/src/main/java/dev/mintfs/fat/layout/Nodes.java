package dev.mintfs.fat.layout;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives files lasting numbers, which FAT does not, and finds their entries.
 *
 * <p>A file's number is the place where its entry was first seen, so only files that have moved or
 * lost their name take memory. A directory's number is its first cluster. An entry that claims to
 * be a directory but cannot be one is numbered as a file is, and fails when it is opened: that way
 * no walk of the tree meets a cycle.
 */
public final class Nodes {
  /** Stands in for a directory's first cluster where an entry is a regular file. */
  public static final int FILE = -1;

  private static final long FIRST_DIRECTORY = 1L << 44;

  /** Numbers for files that are made in the old place of one that still has its number. */
  private static final long FIRST_SPARE = 1L << 45;

  private static final long NO_PARENT = -1;

  public final long root;

  private final VolumeIo io;
  private final Map<Long, Place> places = new ConcurrentHashMap<>();

  /** The files whose number is not that of their entry's offset, by offset. */
  private final Map<Long, Long> displaced = new HashMap<>();

  private long nextSpare = FIRST_SPARE;

  /** A cut while a directory moves leaves it with two names. One such is tolerated. */
  private @Nullable Place secondName;

  private long twiceNamed = -1;

  public Nodes(VolumeIo io) {
    this.io = io;
    root = FIRST_DIRECTORY + io.layout.rootCluster;
  }

  public static boolean isDirectory(long node) {
    return node >= FIRST_DIRECTORY && node < FIRST_SPARE;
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
    return (int) (directory - FIRST_DIRECTORY);
  }

  /**
   * Returns the number of an entry in the directory {@code parent}.
   *
   * @param directory the first cluster of the directory that it names, or {@link #FILE}
   */
  public long of(long parent, long offset, int directory) {
    if (io.layout.isCluster(directory)) {
      long node = FIRST_DIRECTORY + directory;
      if (node != root && admit(node, offset, parent)) {
        return node;
      }
    }
    Long node = displaced.isEmpty() ? null : displaced.get(offset);
    return node != null ? node : offset / DirEntry.SIZE;
  }

  /** Returns the number of an entry that has just been made. */
  public long created(long parent, long offset, int directory) {
    long node = offset / DirEntry.SIZE;
    if (directory != FILE) {
      node = FIRST_DIRECTORY + directory;
    } else if (places.containsKey(node)) {
      node = nextSpare++;
    } else {
      return node;
    }
    settle(node, offset, parent);
    return node;
  }

  /** Notes that a node's entry is now at another offset. */
  public void moved(long node, long offset, long parent) {
    displaced.remove(offset(node), node);
    settle(node, offset, parent);
  }

  /** Notes that a node has lost its name. Its entry lives on here. */
  public void unlinked(long node, DirEntry entry) {
    displaced.remove(offset(node), node);
    places.put(node, new Place(-1, NO_PARENT, entry));
  }

  public void released(long node) {
    places.remove(node);
  }

  public boolean hasName(long node) {
    Place place = places.get(node);
    return place == null || place.orphan() == null;
  }

  /** Fails for a directory whose entry cannot be moved or removed without harm to another. */
  public void requireOnlyName(long directory) throws IOException {
    int cluster = cluster(directory);
    if (directory == twiceNamed) {
      throw MintException.damaged("the directory at cluster " + cluster + " has two names");
    }
  }

  /** Returns a copy of the entry of any node but the root. */
  public DirEntry entry(long node) throws IOException {
    Place place = places.get(node);
    DirEntry orphan = place == null ? null : place.orphan();
    if (orphan != null) {
      return orphan.copy();
    }
    long offset = place == null ? node * DirEntry.SIZE : place.offset();
    return new DirEntry(io.read(offset, DirEntry.SIZE), 0);
  }

  public void store(long node, DirEntry entry) throws IOException {
    if (hasName(node)) {
      io.write(offset(node), entry.bytes, WriteOrder.ENTRY);
    } else {
      places.put(node, new Place(-1, NO_PARENT, entry));
    }
  }

  private long offset(long node) {
    Place place = places.get(node);
    return place == null ? node * DirEntry.SIZE : place.offset();
  }

  private void settle(long node, long offset, long parent) {
    if (node == offset / DirEntry.SIZE) {
      places.remove(node);
      return;
    }
    places.put(node, new Place(offset, parent, null));
    if (!isDirectory(node)) {
      displaced.put(offset, node);
    }
  }

  private boolean admit(long directory, long offset, long parent) {
    Place known = places.get(directory);
    if (known == null) {
      known = places.putIfAbsent(directory, new Place(offset, parent, null));
    }
    return known == null || known.is(offset, parent) || admitAgain(directory, offset, parent);
  }

  private synchronized boolean admitAgain(long directory, long offset, long parent) {
    if (secondName != null) {
      return directory == twiceNamed && secondName.is(offset, parent);
    }
    for (long above = parent; above != root; ) {
      Place place = places.get(above);
      if (above == directory || place == null) {
        return false;
      }
      above = place.parent();
    }
    secondName = new Place(offset, parent, null);
    twiceNamed = directory;
    return true;
  }

  /** Where a node's entry is, or the entry itself once it has no name. */
  private record Place(long offset, long parent, @Nullable DirEntry orphan) {
    boolean is(long offset, long parent) {
      return this.offset == offset && this.parent == parent;
    }
  }
}

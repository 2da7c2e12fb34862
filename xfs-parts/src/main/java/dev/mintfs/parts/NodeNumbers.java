package dev.mintfs.parts;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives files lasting numbers where a format has no inodes, and knows the places of their entries.
 *
 * <p>A file's number is the place where its entry was first seen, so only files that have moved or
 * lost their name take memory. A directory's number is the count of places plus its start, such as
 * its first cluster, and other numbers are below or from twice that count. An entry that claims the
 * start of another directory is numbered as a file is, and the driver refuses to open it: that way
 * no walk of the tree meets a cycle.
 *
 * @param <E> an entry, which is kept here for a node that has lost its name
 */
public final class NodeNumbers<E> {
  /** Stands in for a directory's start where an entry has none. */
  public static final int FILE = -1;

  private static final long NOWHERE = -1;

  private final long count;
  private final long root;
  private final Map<Long, Home<E>> homes = new ConcurrentHashMap<>();

  /** The files whose number is not their entry's place, by place. */
  private final Map<Long, Long> displaced = new HashMap<>();

  /** Numbers a file that is made in the old place of one that still has its number. */
  private long nextSpare;

  /** A cut while a directory moves leaves it with two names. One such is tolerated. */
  private @Nullable Home<E> secondName;

  private long twiceNamed = NOWHERE;

  /** Makes one for places and starts from 0 to before {@code count}, which is at most 2^61. */
  public NodeNumbers(long count, long rootStart) {
    this.count = count;
    root = count + rootStart;
    nextSpare = 2 * count;
  }

  /**
   * Returns the number of an entry in the directory {@code parent}.
   *
   * @param start that of the directory which it names, or {@link #FILE}
   */
  public long of(long parent, long place, long start) {
    if (start != FILE && count + start != root && admit(count + start, parent, place)) {
      return count + start;
    }
    Long node = displaced.isEmpty() ? null : displaced.get(place);
    return node != null ? node : place;
  }

  /** Does as {@link #of} for an entry that has just been made. */
  public long created(long parent, long place, long start) {
    long node = start != FILE ? count + start : homes.containsKey(place) ? nextSpare++ : place;
    settle(node, parent, place);
    return node;
  }

  /** Returns the number of a new file that has no name, until it is {@link #moved}. */
  public long unnamed(E entry) {
    homes.put(nextSpare, new Home<>(NOWHERE, NOWHERE, entry));
    return nextSpare++;
  }

  /** Notes that a node's entry is now in another place. */
  public void moved(long node, long parent, long place) {
    displaced.remove(place(node), node);
    settle(node, parent, place);
  }

  /** Notes that a node has no name, and what its entry now is. */
  public void unlinked(long node, E entry) {
    displaced.remove(place(node), node);
    homes.put(node, new Home<>(NOWHERE, NOWHERE, entry));
  }

  /** Forgets a node that has no name. */
  public void released(long node) {
    homes.remove(node);
  }

  /** Returns the entry of a node that has no name, and otherwise null. */
  public @Nullable E orphan(long node) {
    Home<E> home = homes.get(node);
    return home == null ? null : home.orphan();
  }

  /** Returns the place of the entry of a node that has a name, and is not the root. */
  public long place(long node) {
    Home<E> home = homes.get(node);
    return home == null ? node : home.place();
  }

  /** Returns whether a directory was seen in two places, so that neither entry may move or go. */
  public boolean hasTwoNames(long directory) {
    return directory == twiceNamed;
  }

  private void settle(long node, long parent, long place) {
    if (node == place) {
      homes.remove(node);
      return;
    }
    homes.put(node, new Home<>(parent, place, null));
    if (node / count != 1) {
      displaced.put(place, node);
    }
  }

  private boolean admit(long directory, long parent, long place) {
    Home<E> known = homes.get(directory);
    if (known == null) {
      known = homes.putIfAbsent(directory, new Home<>(parent, place, null));
    }
    return known == null || known.is(parent, place) || admitAgain(directory, parent, place);
  }

  private synchronized boolean admitAgain(long directory, long parent, long place) {
    if (secondName != null) {
      return directory == twiceNamed && secondName.is(parent, place);
    }
    for (long above = parent; above != root; ) {
      Home<E> home = homes.get(above);
      if (above == directory || home == null) {
        return false;
      }
      above = home.parent();
    }
    secondName = new Home<>(parent, place, null);
    twiceNamed = directory;
    return true;
  }

  /** Where a node's entry is, or the entry itself once it has no name. */
  private record Home<E>(long parent, long place, @Nullable E orphan) {
    boolean is(long parent, long place) {
      return this.parent == parent && this.place == place;
    }
  }
}

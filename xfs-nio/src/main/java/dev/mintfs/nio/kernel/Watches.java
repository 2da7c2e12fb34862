package dev.mintfs.nio.kernel;

import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Tells observers what happens in the directories that they watch.
 *
 * <p>A write names only a node, and a removal may spell a name in another case. So the names in
 * each watched directory are kept here by node, and nothing else has to track them.
 */
public final class Watches {
  private final Volume volume;
  private final Map<Long, Watched> directories = new HashMap<>();
  private final Map<Long, Set<Name>> names = new HashMap<>();

  /** What can happen to a name. */
  public enum Change {
    ADDED,
    REMOVED,
    MODIFIED
  }

  /** Is called under the write lock, and so neither waits nor uses the volume. */
  public interface Observer {
    void saw(Change change, String name);

    /** Is the last call, once the directory itself has been removed. */
    void ended();
  }

  private static final class Watched {
    final List<Observer> observers = new ArrayList<>();
    final Set<Name> names = new LinkedHashSet<>();
  }

  private record Name(Watched directory, String text, long node) {
    void report(Change change) {
      for (Observer observer : directory.observers) {
        observer.saw(change, text);
      }
    }
  }

  Watches(Volume volume) {
    this.volume = volume;
  }

  /** Starts to watch a directory. The caller has had the lock since the lookup. */
  public synchronized void add(long directory, Observer observer) throws IOException {
    Watched known = directories.get(directory);
    Watched watched = known == null ? new Watched() : known;
    if (known == null) {
      volume.list(
          directory,
          0,
          (name, node, next) -> {
            if (Namespace.isPlainName(name)) {
              watched.names.add(new Name(watched, name, node));
            }
            return true;
          });
      watched.names.forEach(this::index);
      directories.put(directory, watched);
    }
    watched.observers.add(observer);
  }

  /** Stops an observer, if it has not ended. This takes no lock of the volume. */
  public synchronized void remove(long directory, Observer observer) {
    Watched watched = directories.get(directory);
    if (watched != null && watched.observers.remove(observer) && watched.observers.isEmpty()) {
      directories.remove(directory);
      watched.names.forEach(this::unindex);
    }
  }

  synchronized boolean covers(long directory) {
    return directories.containsKey(directory);
  }

  synchronized void added(long directory, String storedName, long node) {
    Watched watched = directories.get(directory);
    if (watched != null) {
      Name name = new Name(watched, storedName, node);
      watched.names.add(name);
      index(name);
      name.report(Change.ADDED);
    }
  }

  /**
   * Takes a name away.
   *
   * @param successor the name that takes its place, or an empty one. As on Linux, a name that a
   *     rename replaces is not reported as removed.
   */
  synchronized void removed(ResolvedName entry, String successor) {
    Watched watched = directories.get(entry.parent().node());
    if (watched != null) {
      Name name = stored(new Name(watched, entry.name(), entry.node()));
      watched.names.remove(name);
      unindex(name);
      if (!name.text.equals(successor)) {
        name.report(Change.REMOVED);
      }
    }
  }

  synchronized void modified(long node) {
    for (Name name : names.getOrDefault(node, Set.of())) {
      name.report(Change.MODIFIED);
    }
  }

  /** Ends the watch on a node that has lost its last name, if there is one. */
  synchronized void gone(long node) {
    Watched watched = directories.remove(node);
    if (watched != null) {
      watched.observers.forEach(Observer::ended);
    }
  }

  /** Returns the name for which one in another case, or an alias, stands. */
  private Name stored(Name given) {
    Name best = given;
    if (!given.directory.names.contains(given)) {
      for (Name name : names.getOrDefault(given.node, Set.of())) {
        if (name.directory.equals(given.directory)) {
          best = name;
          if (name.text.equalsIgnoreCase(given.text)) {
            break;
          }
        }
      }
    }
    return best;
  }

  private void index(Name name) {
    names.computeIfAbsent(name.node, node -> new LinkedHashSet<>(2)).add(name);
  }

  private void unindex(Name name) {
    Set<Name> ofNode = names.get(name.node);
    if (ofNode != null && ofNode.remove(name) && ofNode.isEmpty()) {
      names.remove(name.node);
    }
  }
}

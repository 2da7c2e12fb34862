package dev.mintfs.testkit.cuts;

import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.xfs.NodeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a volume may hold after a cut, given the model's states from the last sync to the operation
 * that was under way.
 *
 * <p>Each file of the model has a life: the contents and the places (a directory and a name) that
 * it had in those states. A file on the volume is matched with the lives that had its place, so it
 * does not matter which of a renamed directory's names leads there.
 */
final class Promise {
  private final Map<Object, Life> lives = new LinkedHashMap<>();
  private final Map<Place, List<Life>> occupants = new HashMap<>();
  private final int states;
  private final boolean exactNames;
  private final Life root;

  private record Place(Life directory, String name) {}

  private record Sighting(Life life, Place place) {}

  private static final class Life {
    final NodeType type;
    final String firstPath;
    final List<byte[]> versions = new ArrayList<>();

    /** In how many states the file had each place. */
    final Map<Place, Integer> places = new LinkedHashMap<>();

    /** How many names the file had in each state. */
    final int[] names;

    Life(NodeType type, String firstPath, int states) {
      this.type = type;
      this.firstPath = firstPath;
      this.names = new int[states];
    }

    /** Returns whether the file was synced, and has not lost a name other than by a rename. */
    boolean isKept() {
      for (int i = 1; i < names.length; i++) {
        if (names[i] < names[i - 1]) {
          return false;
        }
      }
      return names[0] > 0;
    }

    boolean isAlwaysNamed() {
      return Arrays.stream(names).allMatch(count -> count > 0);
    }

    boolean isUntouched() {
      return versions.size() == 1 && names[0] > 0 && names[names.length - 1] > 0;
    }

    /** Returns what is wrong with {@code seen} as this file; nothing if it can be this file. */
    String objection(FileTree seen) {
      if (seen.type != type) {
        return "is a " + seen.type + ", not a " + type;
      }
      for (byte[] version : versions) {
        if (Arrays.equals(version, seen.content)) {
          return "";
        }
      }
      if (isUntouched()) {
        return "was synced and not written since, but "
            + FileTree.difference(seen.content, versions.get(0));
      }
      for (int at = 0; at < seen.content.length; at++) {
        if (!wasGiven(at, seen.content[at])) {
          return "shows a byte that it was never given: %s at %d of %d"
              .formatted(Bytes.describe(seen.content[at]), at, seen.content.length);
        }
      }
      return "";
    }

    private boolean wasGiven(int at, byte value) {
      for (int i = versions.size() - 1; i >= 0; i--) {
        byte[] version = versions.get(i);
        if (at < version.length && version[at] == value) {
          return true;
        }
      }
      return false;
    }
  }

  /**
   * Takes the model's states in order. The first is the one that was synced.
   *
   * @param exactNames see {@link XfsConformance#keepsNamesExact}
   */
  Promise(List<FileTree> window, boolean exactNames) {
    this.exactNames = exactNames;
    states = window.size();
    root = life(window.get(0), "");
    for (int state = 0; state < states; state++) {
      record(root, window.get(state), "", state);
    }
  }

  /**
   * Fails unless the volume keeps the promise.
   *
   * @param repaired whether it was repaired, which may have put lost data under new names
   */
  void require(FileTree volume, boolean repaired) {
    Set<Sighting> seen = new HashSet<>();
    match(List.of(root), volume, "", repaired, seen);
    for (Life life : lives.values()) {
      boolean anywhere = false;
      for (Map.Entry<Place, Integer> place : life.places.entrySet()) {
        boolean there = seen.contains(new Sighting(life, place.getKey()));
        if (!there && place.getValue() == states) {
          throw new AssertionError(
              place.getKey().directory.firstPath
                  + "/"
                  + place.getKey().name
                  + " was synced and never moved or removed, but is gone");
        }
        anywhere |= there;
      }
      if (!anywhere && life.isKept()) {
        throw new AssertionError(life.firstPath + " was being renamed, and has none of its names");
      }
      if (!anywhere && exactNames && life.isAlwaysNamed()) {
        throw new AssertionError(life.firstPath + " always had a name, and now has none");
      }
    }
  }

  private void match(
      List<Life> parents, FileTree directory, String path, boolean repaired, Set<Sighting> seen) {
    directory.children.forEach(
        (name, child) -> {
          List<Life> fitting = new ArrayList<>();
          String objection = "";
          for (Life parent : parents) {
            Place place = new Place(parent, name);
            for (Life life : occupants.getOrDefault(place, List.of())) {
              String against = life.objection(child);
              if (against.isEmpty()) {
                fitting.add(life);
                seen.add(new Sighting(life, place));
              } else if (objection.isEmpty() || life.type == child.type) {
                objection = against;
              }
            }
          }
          if (fitting.isEmpty() && objection.isEmpty()) {
            if (repaired) {
              return;
            }
            fitting = exactNames ? List.of() : underAlias(parents, child);
            objection =
                "should not exist: nothing like it was named or removed there since the sync";
          }
          if (fitting.isEmpty()) {
            throw new AssertionError(path + "/" + name + " " + objection);
          }
          match(fitting, child, path + "/" + name, repaired, seen);
        });
  }

  /** A name of several slots may be cut, so that the file shows under a short form of it. */
  private List<Life> underAlias(List<Life> parents, FileTree child) {
    List<Life> fitting = new ArrayList<>();
    for (Life life : lives.values()) {
      for (Map.Entry<Place, Integer> place : life.places.entrySet()) {
        if (place.getValue() < states
            && parents.contains(place.getKey().directory)
            && life.objection(child).isEmpty()) {
          fitting.add(life);
          break;
        }
      }
    }
    return fitting;
  }

  private void record(Life parent, FileTree directory, String path, int state) {
    directory.children.forEach(
        (name, child) -> {
          Life life = life(child, path + "/" + name);
          Place place = new Place(parent, name);
          if (life.places.merge(place, 1, Integer::sum) == 1) {
            occupants.computeIfAbsent(place, key -> new ArrayList<>()).add(life);
          }
          life.names[state]++;
          if (life.versions.isEmpty()
              || !Arrays.equals(life.versions.get(life.versions.size() - 1), child.content)) {
            life.versions.add(child.content);
          }
          record(life, child, path + "/" + name, state);
        });
  }

  private Life life(FileTree file, String path) {
    return lives.computeIfAbsent(file.key, key -> new Life(file.type, path, states));
  }
}

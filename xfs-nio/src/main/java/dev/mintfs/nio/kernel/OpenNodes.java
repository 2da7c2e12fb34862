package dev.mintfs.nio.kernel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The nodes that are in use, and those among them that have lost their last name. */
final class OpenNodes {
  /** Readers open and close in parallel. */
  private final Map<Long, int[]> holders = new HashMap<>();

  private final Set<Long> orphans = new HashSet<>();
  private final Map<Long, Set<OpenDirectory>> directories = new HashMap<>();

  synchronized void hold(long node) {
    int[] count = holders.get(node);
    if (count == null) {
      holders.put(node, new int[] {1});
    } else {
      count[0]++;
    }
  }

  /** Undoes one {@link #hold}, and returns whether that leaves an orphan to be released. */
  synchronized boolean drop(long node) {
    int[] count = holders.get(node);
    if (count == null || --count[0] > 0) {
      return false;
    }
    holders.remove(node);
    return isOrphan(node);
  }

  synchronized boolean isHeld(long node) {
    return holders.containsKey(node);
  }

  synchronized boolean isOrphan(long node) {
    return !orphans.isEmpty() && orphans.contains(node);
  }

  synchronized void addOrphan(long node) {
    orphans.add(node);
  }

  synchronized boolean removeOrphan(long node) {
    return orphans.remove(node);
  }

  synchronized List<Long> orphans() {
    return new ArrayList<>(orphans);
  }

  synchronized void add(OpenDirectory directory) {
    Set<OpenDirectory> same = directories.get(directory.node());
    if (same == null) {
      same = new HashSet<>();
      directories.put(directory.node(), same);
    }
    same.add(directory);
  }

  synchronized void remove(OpenDirectory directory) {
    Set<OpenDirectory> same = directories.get(directory.node());
    if (same != null && same.remove(directory) && same.isEmpty()) {
      directories.remove(directory.node());
    }
  }

  /** Comes before a directory gets another entry. */
  synchronized void beforeAddition(long directory) {
    Set<OpenDirectory> same = directories.isEmpty() ? null : directories.get(directory);
    if (same != null) {
      for (OpenDirectory open : same) {
        open.cursor().fetchTheRest();
      }
    }
  }

  /** Comes after a directory has got a new name. */
  synchronized void afterMove(ResolvedName directory) {
    for (Set<OpenDirectory> same : directories.values()) {
      for (OpenDirectory open : same) {
        open.follow(directory);
      }
    }
  }
}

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
}

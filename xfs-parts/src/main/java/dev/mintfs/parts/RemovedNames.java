package dev.mintfs.parts;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The names that were removed since the last barrier, and so may still be on the disk. If one were
 * made again in another slot, a cut could leave it there twice, the old entry hiding the new. So
 * that takes a barrier first. A journal makes this needless.
 */
public final class RemovedNames {
  /** The slot of a name whose removal, if any, is on the disk. */
  public static final int NOWHERE = -1;

  private final Barriers barriers;
  private final int limit;
  private final Map<String, Integer> slots = new HashMap<>();
  private final Set<Long> directories = new HashSet<>();
  private long passed;

  /** Makes one that passes a barrier rather than remember more than {@code limit} names. */
  public RemovedNames(Barriers barriers, int limit) {
    this.barriers = barriers;
    this.limit = limit;
  }

  /**
   * Comes before a name leaves its slot.
   *
   * @param name in one spelling for all that the format takes as equal
   */
  public void removing(long directory, String name, int slot) throws IOException {
    expire();
    if (slots.size() >= limit) {
      barriers.barrier();
      expire();
    }
    slots.put(directory + "/" + name, slot);
    directories.add(directory);
  }

  /** Returns the slot in which the disk may still have a name, or {@link #NOWHERE}. */
  public int slotOf(long directory, String name) {
    return hasAny(directory) ? slots.getOrDefault(directory + "/" + name, NOWHERE) : NOWHERE;
  }

  /** Returns whether the disk may still have any removed name of a directory. */
  public boolean hasAny(long directory) {
    expire();
    return !directories.isEmpty() && directories.contains(directory);
  }

  private void expire() {
    if (passed != barriers.barriersPassed()) {
      passed = barriers.barriersPassed();
      slots.clear();
      directories.clear();
    }
  }
}

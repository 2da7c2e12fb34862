package dev.mintfs.xfs;

/**
 * Something wrong with a volume.
 *
 * @param kind a stable name for scripts, such as {@code lost-clusters}
 * @param place the path or structure concerned
 * @param problem what is wrong
 * @param repair what was done about it; empty if nothing was
 */
public record Fault(String kind, String place, String problem, String repair) {
  /** Returns whether the fault is gone. */
  public boolean repaired() {
    return !repair.isEmpty();
  }
}

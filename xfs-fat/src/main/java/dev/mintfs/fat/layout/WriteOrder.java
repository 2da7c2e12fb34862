package dev.mintfs.fat.layout;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The order in which changes reach the disk, so that a cut between any two writes loses nothing.
 *
 * <p>A change waits for all earlier ones of a lower rank. The ranks below put whatever is referred
 * to before the reference, and every new name before any later loss of a name. Two things run
 * against the ranks, and wait for a {@link #barrier} instead: using freed clusters again (see
 * {@code Allocator}), and making a name while its removal elsewhere in the directory may still be
 * unwritten, which is what this class keeps track of.
 */
public final class WriteOrder {
  /** File contents, a directory's fresh cluster, and the flags that say "in use". */
  public static final int DATA = 0;

  /** Table entries of clusters that nothing refers to, and the count of free ones. */
  public static final int CHAIN = 1;

  /** The link from a chain to its new part, and long-name slots in the sector before an entry. */
  public static final int LINK = 2;

  /** A new or changed directory entry. */
  public static final int ENTRY = 3;

  /** The deletion of an entry. */
  public static final int REMOVAL = 4;

  /** The deletion of long-name slots that have lost their entry. */
  public static final int LEFTOVER = 5;

  /** The new end of a shortened chain. */
  public static final int CUT = 6;

  /** What {@link #removedAt} returns for a name whose removal, if any, is on disk. */
  public static final int NOWHERE = -1;

  private static final int MAX_REMOVALS = 8192;

  private final VolumeIo io;

  /** For each name removed since the last barrier, the slot of its entry. */
  private final Map<String, Integer> removals = new HashMap<>();

  private final Set<Integer> directories = new HashSet<>();

  public WriteOrder(VolumeIo io) {
    this.io = io;
  }

  /** Puts every change so far on disk. */
  public void barrier() throws IOException {
    io.sync();
    removals.clear();
    directories.clear();
  }

  /** Notes that a name is about to be removed from the directory that starts at a cluster. */
  public void removing(int directory, String key, int slot) throws IOException {
    if (removals.size() >= MAX_REMOVALS) {
      barrier();
    }
    removals.put(directory + "/" + key, slot);
    directories.add(directory);
  }

  /** Returns the slot in which the disk may still have a removed name. */
  public int removedAt(int directory, String key) {
    return hasRemovals(directory) ? removals.getOrDefault(directory + "/" + key, NOWHERE) : NOWHERE;
  }

  public boolean hasRemovals(int directory) {
    return hasRemovals() && directories.contains(directory);
  }

  boolean hasRemovals() {
    return !directories.isEmpty();
  }
}

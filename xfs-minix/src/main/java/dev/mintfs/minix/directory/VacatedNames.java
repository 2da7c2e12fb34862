package dev.mintfs.minix.directory;

import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.WriteOrder;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/**
 * Names whose removal may not be on the disk yet. If such a name were made again in another slot, a
 * cut could leave it in the directory twice, with the old entry hiding the new.
 */
final class VacatedNames {
  private static final int MAX_NAMES = 16384;

  private final WriteOrder order;

  /** The slot of each name, since the barrier numbered {@link #barrier}. */
  private final Map<String, Integer> slots = new HashMap<>();

  private long barrier;

  VacatedNames(WriteOrder order) {
    this.order = order;
  }

  /** Comes before a name leaves its slot. */
  void vacate(Inode directory, String name, int slot) throws IOException {
    if (current().size() == MAX_NAMES) {
      order.barrier();
    }
    current().put(key(directory, name), slot);
  }

  /** Comes before a name takes a slot. */
  void occupy(Inode directory, String name, int slot) throws IOException {
    Integer old = current().isEmpty() ? null : slots.get(key(directory, name));
    if (old != null && old != slot) {
      order.barrier();
    }
  }

  private Map<String, Integer> current() {
    if (barrier != order.barriers()) {
      barrier = order.barriers();
      slots.clear();
    }
    return slots;
  }

  private static String key(Inode directory, String name) {
    return directory.number + "/" + name;
  }
}

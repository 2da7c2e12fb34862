package dev.mintfs.hdi.table;

import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What reading a table has found, as {@link PartitionTable} shows it to users.
 *
 * @param reserved the sectors of the table itself
 * @param damage the first fault that was met
 * @param shape the geometry in which the table counts, if that is known
 */
public record TableContents(
    Scheme scheme,
    List<TableEntry> partitions,
    List<Extent> reserved,
    @Nullable String damage,
    @Nullable TrackShape shape) {
  /** The sectors from {@code first} up to, but without, {@code end}. */
  public record Extent(long first, long end) {}

  /** Returns the sectors from this one to the next edge of a partition or of the table. */
  public long roomAt(long sector) {
    long room = Long.MAX_VALUE;
    for (TableEntry partition : partitions) {
      if (partition.end() > sector) {
        long end = partition.start() > sector ? partition.start() : partition.end();
        room = Math.min(room, end - sector);
      }
    }
    for (Extent own : scheme == Scheme.NONE ? List.<Extent>of() : reserved) {
      if (own.end() > sector) {
        room = Math.min(room, Math.max(0, own.first() - sector));
      }
    }
    return room;
  }
}

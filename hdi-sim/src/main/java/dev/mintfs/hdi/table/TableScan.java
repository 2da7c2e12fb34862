package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.table.TableContents.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The partitions and faults met so far while reading a table, and the bounds on the search. */
final class TableScan {
  /** The most partitions, and the most chain links, that are read from one disk. */
  static final int LIMIT = 1024;

  /** Stands for a number that Linux gives out only after all others. */
  static final int LATER = -1;

  private final Disk disk;
  private final List<TableEntry> found = new ArrayList<>();
  private final Set<Long> links = new HashSet<>();
  private final List<Extent> reserved = new ArrayList<>(List.of(new Extent(0, 1)));
  private List<TableEntry> preferred = List.of();
  private @Nullable String damage;
  private @Nullable TrackShape shape;

  TableScan(Disk disk) {
    this.disk = disk;
  }

  Disk disk() {
    return disk;
  }

  /** A hybrid disk describes one volume in two tables; from now on the second view is left out. */
  void ignoreOverlapsWithFound() {
    preferred = List.copyOf(found);
  }

  void add(int linuxNumber, long start, long sectors, String id, boolean bootable, String name) {
    // Of a hybrid, Linux reads only the first table.
    int seenAs = preferred.isEmpty() ? linuxNumber : 0;
    TableEntry partition =
        new TableEntry(found.size() + 1, seenAs, start, sectors, id, bootable, name);
    for (TableEntry other : preferred) {
      if (overlap(partition, other)) {
        return;
      }
    }
    if (found.size() == LIMIT) {
      damaged("there are more than " + LIMIT + " partitions");
    } else {
      found.add(partition);
    }
  }

  /** Gives the partitions that were added with {@link #LATER} their numbers. */
  void numberTheRest(int first) {
    int next = first;
    for (int i = 0; i < found.size(); i++) {
      if (found.get(i).linuxNumber() == LATER) {
        found.set(i, found.get(i).withLinuxNumber(next++));
      }
    }
  }

  /** Notes sectors that belong to the table itself. */
  void reserve(long first, long end) {
    reserved.add(new Extent(first, end));
  }

  /** Reads the next sector of a chain, or notes why the chain ends here and returns null. */
  @Nullable ByteBuffer follow(String chain, long sector) {
    if (sector == 0 || !links.add(sector)) {
      damaged("the " + chain + " chain loops back to sector " + sector);
    } else if (links.size() > LIMIT) {
      damaged("the " + chain + " chain has more than " + LIMIT + " links");
    } else if (sector >= disk.sectors()) {
      damaged("the " + chain + " chain goes on at sector " + sector + ", past the end of the disk");
    } else {
      reserve(sector, sector + 1);
      try {
        return Sectors.read(disk, sector, 1);
      } catch (IOException e) {
        damaged("the " + chain + " chain breaks at sector " + sector + ": " + e.getMessage());
      }
    }
    return null;
  }

  void damaged(String what) {
    incomplete("damaged partition table: " + what);
  }

  /** Notes why partitions are missing from the list. */
  void incomplete(String why) {
    if (damage == null) {
      damage = why;
    }
  }

  /** Notes the geometry in which the table counts. */
  void countsIn(@Nullable TrackShape tracks) {
    shape = tracks;
  }

  TableContents finish(Scheme scheme) {
    for (TableEntry partition : found) {
      for (TableEntry earlier : found.subList(0, partition.number() - 1)) {
        // A bootable ISO image has one entry for all of itself, around the others.
        if (damage == null && earlier.start() > 0 && overlap(earlier, partition)) {
          damaged("partitions " + earlier.number() + " and " + partition.number() + " overlap");
        }
      }
    }
    return new TableContents(scheme, List.copyOf(found), List.copyOf(reserved), damage, shape);
  }

  private static boolean overlap(TableEntry one, TableEntry other) {
    return one.start() < other.end() && other.start() < one.end();
  }
}

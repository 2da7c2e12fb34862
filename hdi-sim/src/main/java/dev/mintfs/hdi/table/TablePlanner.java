package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds places for the partitions of a {@link PartitionPlan}, and has their table written. */
public final class TablePlanner {
  private static final int ALIGNMENT = 1 << 20;
  private static final int SMALLEST_ALIGNED_DISK = 8 << 20;

  /** A partition that has no place yet, unless {@code start}, in bytes, is above 0. */
  public record Wish(long bytes, String type, long start, String name, @Nullable UUID guid) {
    /** In place of a size: all the room that the others leave. */
    public static final long REST = -1;
  }

  private final Scheme scheme;
  private final List<Wish> wishes;
  private final int bootable;
  private final long seed;

  /** {@code bootable} counts from 1, and is 0 if no partition is. */
  public TablePlanner(Scheme scheme, List<Wish> wishes, int bootable, long seed) {
    this.scheme = scheme;
    this.wishes = wishes;
    this.bootable = bootable;
    this.seed = seed;
  }

  /** Leaves the disk unchanged if the partitions do not fit. */
  public void writeTo(Disk disk, @Nullable RootCode code) throws IOException {
    TableWriter writer =
        switch (scheme) {
          case AHDI -> new AhdiWriter(disk);
          case MBR -> new MbrWriter(disk, new Random(seed));
          default -> new GptWriter(disk, new Random(seed), wishes);
        };
    checkStarts(disk, writer);
    List<TableEntry> partitions = List.of();
    if (scheme != Scheme.AHDI && disk.sizeInBytes() >= SMALLEST_ALIGNED_DISK) {
      partitions = layOut(disk, writer, ALIGNMENT / disk.sectorSize());
    }
    if (partitions.isEmpty()) {
      partitions = layOut(disk, writer, 1);
    }
    if (partitions.isEmpty()) {
      long room = Math.max(0, writer.endOfUsable() - writer.firstUsable()) * disk.sectorSize();
      throw new IOException(
          "the partitions do not fit: beside its "
              + scheme
              + " table the disk has room for "
              + Sizes.format(room)
              + " ("
              + room
              + " bytes)");
    }
    writer.replaceTable(partitions, code != null && code.suits(scheme) ? code : null);
  }

  /** Refuses a start that the table or the partitions before it reach, however they are packed. */
  private void checkStarts(Disk disk, TableWriter writer) throws IOException {
    int size = disk.sectorSize();
    long next = writer.firstUsable();
    for (int index = 0; index < wishes.size() && next <= disk.sectors(); index++) {
      Wish wish = wishes.get(index);
      next += writer.isChained(index, wishes.size()) ? 1 : 0;
      if (wish.start > 0 && (wish.start % size != 0 || wish.start / size < next)) {
        throw new IOException(
            "partition "
                + (index + 1)
                + " cannot start at byte "
                + wish.start
                + (wish.start % size != 0
                    ? ": a sector has " + size
                    : ": the first free one is " + next * size + ", in sector " + next));
      }
      next =
          Math.max(next, wish.start / size) + (wish.bytes == Wish.REST ? 1 : sectorsOf(wish, size));
    }
  }

  /** Places the partitions, with a free sector before each chained one; none if they do not fit. */
  private List<TableEntry> layOut(Disk disk, TableWriter writer, int alignment) {
    int size = disk.sectorSize();
    long end = writer.endOfUsable();
    List<TableEntry> partitions = new ArrayList<>();
    long next = writer.firstUsable();
    for (int index = 0; index < wishes.size(); index++) {
      Wish wish = wishes.get(index);
      long free = next + (writer.isChained(index, wishes.size()) ? 1 : 0);
      long start = wish.start > 0 ? wish.start / size : roundUp(free, alignment);
      long sectors =
          wish.bytes == Wish.REST
              ? endOfRest(index, writer, size, alignment) - start
              : sectorsOf(wish, size);
      if (start < free || sectors < 1 || sectors > end - start) {
        return List.of();
      }
      String id = PartitionTypes.idOf(wish.type, scheme, sectors * size);
      if (start + sectors > MbrEntry.CHS_LIMIT) {
        id = PartitionTypes.beyondCylinders(wish.type, id);
      }
      partitions.add(
          new TableEntry(index + 1, 0, start, sectors, id, index + 1 == bootable, wish.name));
      next = start + sectors;
    }
    return partitions;
  }

  /** Places the partitions after the rest from the end of the disk backwards. */
  private long endOfRest(int rest, TableWriter writer, int sectorSize, int alignment) {
    long end = writer.endOfUsable();
    for (int index = wishes.size() - 1; index > rest; index--) {
      Wish wish = wishes.get(index);
      long start =
          wish.start > 0
              ? wish.start / sectorSize
              : (end - sectorsOf(wish, sectorSize)) / alignment * alignment;
      end = start - (writer.isChained(index, wishes.size()) ? alignment : 0);
    }
    return end;
  }

  private static long sectorsOf(Wish wish, int sectorSize) {
    return (wish.bytes - 1) / sectorSize + 1;
  }

  private static long roundUp(long sector, int alignment) {
    return (sector + alignment - 1) / alignment * alignment;
  }
}

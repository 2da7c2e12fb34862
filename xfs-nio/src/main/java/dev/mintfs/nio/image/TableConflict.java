package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A volume on the whole disk, and a table whose partitions hold nothing that we know.
 *
 * <p>A formatter that writes the first sector ends the table, while a partitioner changes only the
 * entries. So a table that makes sense is younger than a boot sector that it shares, and the volume
 * is dead. A volume that is {@link Evidence#CERTAIN} has its header elsewhere, and either may have
 * come last. It is doubted if a partition has data where the volume sees free space.
 */
final class TableConflict {
  private static final int EXAMINED_BYTES = 1 << 20;

  private TableConflict() {}

  /** Says why the volume must not be written; null if it may be. */
  static @Nullable String objection(AttachedDisk disk, ProbedVolume whole) throws IOException {
    List<Partition> partitions = disk.table().partitions();
    if (whole.driver() == null || !makeSense(partitions, disk.disk())) {
      return null;
    }
    Partition rival =
        whole.reaches(Evidence.CERTAIN)
            ? withDataInFreeSpace(disk, whole, partitions)
            : within(disk, whole, partitions);
    return rival == null
        ? null
        : "the "
            + whole.format()
            + " volume on the whole disk seems dead: its boot sector lies beside a live "
            + disk.table().scheme()
            + " partition table, and writing to it could overwrite partition "
            + rival.number();
  }

  /** An entry for the volume itself knows of it, and boot code does not keep within the disk. */
  private static boolean makeSense(List<Partition> partitions, Disk disk) {
    for (Partition partition : partitions) {
      if (partition.start() == 0 || partition.sectors() > disk.sectors() - partition.start()) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable Partition within(
      AttachedDisk disk, ProbedVolume whole, List<Partition> partitions) {
    long end = Footprint.of(disk, whole, 0).end();
    for (Partition partition : partitions) {
      if (partition.start() * disk.disk().sectorSize() < end) {
        return partition;
      }
    }
    return null;
  }

  private static @Nullable Partition withDataInFreeSpace(
      AttachedDisk disk, ProbedVolume whole, List<Partition> partitions) throws IOException {
    int size = disk.disk().sectorSize();
    for (Partition partition : partitions) {
      Footprint volume = Footprint.of(disk, whole, partition.start() * size);
      long first = volume.freeStart();
      long end = Math.min(volume.freeEnd(), (partition.start() + partition.sectors()) * size);
      DataSearch search = new DataSearch(disk, Math.min(end, first + EXAMINED_BYTES));
      if (search.next(first) != DataSearch.NONE) {
        return partition;
      }
    }
    return null;
  }
}

package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.ForeignSignatures;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The room that a scheme leaves for partitions, and the steps of writing its table. */
abstract class TableWriter {
  /** Entries in a first sector, of which the last may lead to a chain. */
  static final int PRIMARIES = 4;

  static final long MAX_32_BIT = 0xFFFFFFFFL;

  final Disk disk;

  TableWriter(Disk disk) {
    this.disk = disk;
  }

  abstract long firstUsable();

  /** Returns the sector after the last that a partition may use. */
  abstract long endOfUsable();

  /** Returns whether a partition, counted from 0, is described by a sector in front of it. */
  boolean isChained(int index, int count) {
    return count > PRIMARIES && index >= PRIMARIES - 1;
  }

  /** Writes all of the table but its first sector, and returns that. */
  abstract ByteBuffer writeBody(List<TableEntry> partitions) throws IOException;

  /** The first sector goes last, so that it never leads to sectors that are not there yet. */
  final void replaceTable(List<TableEntry> partitions, @Nullable RootCode code) throws IOException {
    wipeSignatures(code != null && holdsRestOfCode() ? 1 : partitions.get(0).start());
    ByteBuffer root = writeBody(partitions);
    if (code != null) {
      code.copyTo(root);
    }
    disk.flush();
    disk.write(0, root);
    disk.flush();
  }

  /** Returns the sector that describes a chained partition: the first after the one before. */
  static long linkOf(List<TableEntry> partitions, int index) {
    return partitions.get(index - 1).end();
  }

  /** Returns whether the sectors after the first hold what its code loads, and no old format. */
  private boolean holdsRestOfCode() throws IOException {
    return !Sectors.holds(Sectors.read(disk, 1, 1), 0, GptHeader.SIGNATURE)
        && ForeignSignatures.onDisk(disk) == null;
  }

  /** Removes what would make the disk pass for one volume, or for a GPT disk. */
  private void wipeSignatures(long firstPartition) throws IOException {
    int size = disk.sectorSize();
    if (VolumeSigns.isMinix(Sectors.peek(disk, 0, VolumeSigns.HEAD))) {
      disk.write(VolumeSigns.SUPERBLOCK_AT / size, Sectors.blank(disk, 1));
    }
    int gap = (int) Math.min(firstPartition, VolumeSigns.REACH / size) - 1;
    if (gap > 0 && !Sectors.read(disk, 1, gap).equals(Sectors.blank(disk, gap))) {
      disk.write(1, Sectors.blank(disk, gap));
    }
    if (Sectors.holds(Sectors.read(disk, disk.sectors() - 1, 1), 0, GptHeader.SIGNATURE)) {
      disk.write(disk.sectors() - 1, Sectors.blank(disk, 1));
    }
  }
}

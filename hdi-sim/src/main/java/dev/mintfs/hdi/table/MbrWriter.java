package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;

/** Writes a master boot record and, if needed, an extended chain. */
final class MbrWriter extends TableWriter {
  private static final int DISK_ID_AT = 0x1B8;

  private final Random random;

  MbrWriter(Disk disk, Random random) {
    super(disk);
    this.random = random;
  }

  @Override
  long firstUsable() {
    return 1;
  }

  @Override
  long endOfUsable() {
    return Math.min(disk.sectors(), MAX_32_BIT);
  }

  @Override
  ByteBuffer writeBody(List<TableEntry> partitions) throws IOException {
    ByteBuffer root = Sectors.blank(disk, 1).putInt(DISK_ID_AT, random.nextInt() | 1);
    int count = partitions.size();
    int slot = 0;
    for (; slot < count && !isChained(slot, count); slot++) {
      entry(partitions.get(slot), 0).write(root, slot, 0);
    }
    if (slot < count) {
      long first = linkOf(partitions, slot);
      long end = partitions.get(count - 1).end();
      int type = end > MbrEntry.CHS_LIMIT ? MbrEntry.EXTENDED_LBA : MbrEntry.EXTENDED;
      new MbrEntry(0, type, first, end - first).write(root, slot, 0);
      for (int index = slot; index < count; index++) {
        long at = linkOf(partitions, index);
        ByteBuffer sector = Sectors.blank(disk, 1);
        entry(partitions.get(index), at).write(sector, 0, at);
        if (index + 1 < count) {
          long next = linkOf(partitions, index + 1);
          new MbrEntry(0, MbrEntry.EXTENDED, next - first, partitions.get(index + 1).end() - next)
              .write(sector, 1, first);
        }
        disk.write(at, sector);
      }
    }
    return root;
  }

  private static MbrEntry entry(TableEntry partition, long base) {
    return new MbrEntry(
        partition.bootable() ? MbrEntry.ACTIVE : 0,
        Integer.decode(partition.id()),
        partition.start() - base,
        partition.sectors());
  }
}

package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Writes an Atari root sector, an empty bad-sector list and, if needed, an XGM chain. */
final class AhdiWriter extends TableWriter {
  private static final int BAD_LIST_AT = 0x1F6;
  private static final int BAD_LIST_SECTOR = 1;
  private static final int CHECKSUM_AT = 0x1FE;

  /** The bytes of a bad-sector list add up to this; its fourth byte is there to see to it. */
  private static final byte BAD_LIST_SUM = (byte) 0xA5;

  /** Any sum but 0x1234 means that there is no boot code. GNU parted insists on this one. */
  private static final int NOT_EXECUTABLE = 0x4321;

  AhdiWriter(Disk disk) throws IOException {
    super(disk);
    if (disk.sectorSize() != Sectors.MIN_SIZE) {
      throw new IOException("an AHDI table needs 512-byte sectors, not " + disk.sectorSize());
    }
  }

  @Override
  long firstUsable() {
    return BAD_LIST_SECTOR + 1;
  }

  @Override
  long endOfUsable() {
    return Math.min(disk.sectors(), MAX_32_BIT);
  }

  @Override
  ByteBuffer writeBody(List<TableEntry> partitions) throws IOException {
    ByteBuffer root = Sectors.blank(disk, 1).order(ByteOrder.BIG_ENDIAN);
    root.putInt(AhdiEntry.DISK_SIZE_AT, (int) endOfUsable());
    root.putInt(BAD_LIST_AT, BAD_LIST_SECTOR).putInt(BAD_LIST_AT + 4, 1);
    disk.write(BAD_LIST_SECTOR, Sectors.blank(disk, 1).put(3, BAD_LIST_SUM));
    int count = partitions.size();
    int slot = 0;
    for (; slot < count && !isChained(slot, count); slot++) {
      entry(partitions.get(slot), 0).write(root, slot);
    }
    if (slot < count) {
      long first = linkOf(partitions, slot);
      link(first, partitions.get(count - 1).end(), 0).write(root, slot);
      for (int index = slot; index < count; index++) {
        long at = linkOf(partitions, index);
        ByteBuffer sector = Sectors.blank(disk, 1).order(ByteOrder.BIG_ENDIAN);
        entry(partitions.get(index), at).write(sector, 0);
        if (index + 1 < count) {
          link(linkOf(partitions, index + 1), partitions.get(index + 1).end(), first)
              .write(sector, 1);
        }
        disk.write(at, seal(sector));
      }
    }
    return seal(root);
  }

  private static AhdiEntry entry(TableEntry partition, long base) {
    int flags = AhdiEntry.EXISTS | (partition.bootable() ? AhdiEntry.BOOTABLE : 0);
    return new AhdiEntry(flags, partition.id(), partition.start() - base, partition.sectors());
  }

  private static AhdiEntry link(long start, long end, long base) {
    return new AhdiEntry(AhdiEntry.EXISTS, AhdiEntry.LINK, start - base, end - start);
  }

  /** Sets the checksum. A filler of 55 AA, in either order, would pass for a PC's signature. */
  private static ByteBuffer seal(ByteBuffer sector) {
    int sum = 0;
    for (int at = 0; at < CHECKSUM_AT; at += 2) {
      sum += sector.getChar(at);
    }
    char filler = (char) (NOT_EXECUTABLE - sum);
    if (filler == 0x55AA || filler == 0xAA55) {
      sector.putChar(0, (char) 1);
      filler--;
    }
    return sector.putChar(CHECKSUM_AT, filler);
  }
}

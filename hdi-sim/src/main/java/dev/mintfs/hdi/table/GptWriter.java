package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.table.TablePlanner.Wish;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;

/** Writes both copies of a GUID partition table, and the master boot record that protects it. */
final class GptWriter extends TableWriter {
  private static final int ENTRIES = 128;

  private final Random random;
  private final int entrySectors;
  private final List<Wish> wishes;

  GptWriter(Disk disk, Random random, List<Wish> wishes) {
    super(disk);
    this.wishes = wishes;
    this.random = random;
    entrySectors = ENTRIES * GptEntry.SIZE / disk.sectorSize();
  }

  @Override
  long firstUsable() {
    return 2L + entrySectors;
  }

  @Override
  long endOfUsable() {
    return disk.sectors() - 1 - entrySectors;
  }

  @Override
  boolean isChained(int index, int count) {
    return false;
  }

  @Override
  ByteBuffer writeBody(List<TableEntry> partitions) throws IOException {
    UUID diskId = newGuid();
    ByteBuffer entries = Sectors.blank(disk, entrySectors);
    for (TableEntry partition : partitions) {
      UUID drawn = newGuid();
      new GptEntry(
              UUID.fromString(partition.id()),
              Objects.requireNonNullElse(wishes.get(partition.number() - 1).guid(), drawn),
              partition.start(),
              partition.end() - 1,
              partition.bootable() ? GptEntry.BIOS_BOOTABLE : 0,
              partition.name())
          .write(entries, (partition.number() - 1) * GptEntry.SIZE);
    }
    long last = disk.sectors() - 1;
    GptHeader header =
        new GptHeader(
            1,
            last,
            firstUsable(),
            endOfUsable() - 1,
            diskId,
            2,
            ENTRIES,
            GptEntry.SIZE,
            GptHeader.crc(entries));
    new GptCopy(header.twin(last, endOfUsable()), entries).write(disk);
    disk.flush();
    new GptCopy(header, entries).write(disk);
    return protectiveMbr(disk);
  }

  static ByteBuffer protectiveMbr(Disk disk) {
    ByteBuffer root = Sectors.blank(disk, 1);
    new MbrEntry(0, MbrEntry.PROTECTIVE, 1, Math.min(disk.sectors() - 1, MAX_32_BIT))
        .write(root, 0, 0);
    return root;
  }

  /** Sets the version and variant bits of a random UUID. */
  private UUID newGuid() {
    return new UUID(
        (random.nextLong() & ~0xF000L) | 0x4000L, (random.nextLong() >>> 2) | Long.MIN_VALUE);
  }
}

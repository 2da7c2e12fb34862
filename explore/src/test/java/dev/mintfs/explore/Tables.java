package dev.mintfs.explore;

import static dev.mintfs.explore.DiskSeed.SECTOR;
import static dev.mintfs.explore.Exercise.attempt;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Recording;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Partition tables, with chains of logical partitions. */
final class Tables implements Target {
  private final List<Case> cases = new ArrayList<>();

  Tables() throws IOException {
    for (Scheme scheme : List.of(Scheme.MBR, Scheme.GPT, Scheme.AHDI)) {
      MemoryDisk disk = new MemoryDisk(16 << 20);
      PartitionPlan plan = PartitionPlan.of(scheme).seed(1);
      for (int i = 0; i < 6; i++) {
        plan.add(1 << 20, "minix");
      }
      plan.writeTo(disk);
      add(scheme, disk);
    }
    add(Scheme.PC98, pc98());
    add(Scheme.X68000, x68000("X68SCSI1", 2048, 1024));
    add(Scheme.X68000, x68000("`\0", 1024, 256));
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  private void add(Scheme scheme, MemoryDisk disk) throws IOException {
    DiskSeed seed = new DiskSeed(disk);
    cases.add(patches -> use(scheme, seed.patched(patches)));
  }

  /** Two partitions of two cylinders, with 8 heads and 17 sectors, which their volumes show. */
  private static MemoryDisk pc98() {
    int cylinder = 8 * 17;
    ByteBuffer disk = ByteBuffer.allocate(5 * cylinder * SECTOR).order(LITTLE_ENDIAN);
    disk.put(4, "IPL1".getBytes(US_ASCII));
    for (int i = 0; i < 2; i++) {
      int first = 1 + 2 * i;
      disk.position(SECTOR + 32 * i).putLong(0xA1A0).putInt(first << 16).putInt((first + 1) << 16);
      disk.put("MS-DOS".getBytes(US_ASCII));
      disk.put(first * cylinder * SECTOR, Recording.volume(2, 8, 17), 0, 32);
    }
    return MemoryDisk.of(disk.array());
  }

  private static MemoryDisk x68000(String start, int place, int unit) {
    int size = 128 << 10;
    ByteBuffer disk = ByteBuffer.allocate(3 * size).put(start.getBytes(US_ASCII));
    disk.put(place, "X68K".getBytes(US_ASCII)).position(place + 16);
    for (int i = 1; i <= 2; i++) {
      disk.put("Human68k".getBytes(US_ASCII)).putInt(i * size / unit).putInt(size / unit);
    }
    return MemoryDisk.of(disk.array());
  }

  private static boolean use(Scheme scheme, MemoryDisk patched) throws IOException {
    PartitionTable table;
    try (Fence disk = Fence.reading(patched)) {
      table = PartitionTable.read(disk);
      attempt(() -> PartitionTable.bootCode(disk));
      attempt(Exercise.on(disk)::inspect);
      attempt(Exercise.on(disk)::describeContents);
    }
    try (Fence disk = new Fence(patched, 0, patched.sectors())) {
      PartitionTable.mend(disk);
    }
    List<Partition> partitions = PartitionTable.read(patched).partitions();
    if (partitions.size() < 2) {
      return false;
    }
    Partition second = partitions.get(1);
    try (Fence disk = new Fence(patched, second.start(), second.start() + second.sectors())) {
      Exercise.on(disk).partition(2).type("minix1").force(true).format();
    }
    return table.scheme() == scheme;
  }
}

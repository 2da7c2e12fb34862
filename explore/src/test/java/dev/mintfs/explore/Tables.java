package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import java.io.IOException;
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
      DiskSeed seed = new DiskSeed(disk);
      cases.add(patches -> use(seed.patched(patches)));
    }
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  private static boolean use(MemoryDisk patched) throws IOException {
    List<Partition> partitions;
    try (Fence disk = new Fence(patched, 0)) {
      partitions = PartitionTable.read(disk).partitions();
      attempt(Exercise.on(disk)::inspect);
      attempt(Exercise.on(disk)::describeContents);
    }
    try (Fence disk = new Fence(patched, patched.sectors())) {
      PartitionTable.mend(disk);
      attempt(Exercise.on(disk).partition(2).type("minix1").force(true)::format);
    }
    return !partitions.isEmpty();
  }
}

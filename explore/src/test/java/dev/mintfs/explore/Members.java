package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.hdi.array.Level;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The superblocks of an array: on one member, or alike on all, since they must agree. */
final class Members implements Target {
  private static final int SIZE = 128 << 10;
  private static final int COUNT = 3;

  private final List<Case> cases = new ArrayList<>();

  Members() throws IOException {
    for (Level level : Level.values()) {
      List<MemoryDisk> disks = new ArrayList<>();
      for (int i = 0; i < COUNT; i++) {
        disks.add(new MemoryDisk(SIZE));
      }
      ArrayPlan plan = ArrayPlan.of(level);
      (level == Level.RAID0 || level == Level.RAID5 ? plan.chunk(4096) : plan)
          .create(disks)
          .close();
      List<DiskSeed> seeds = new ArrayList<>();
      for (MemoryDisk disk : disks) {
        seeds.add(new DiskSeed(disk));
      }
      cases.add(patches -> use(seeds, patches, 1));
      cases.add(patches -> use(seeds, patches, COUNT));
    }
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  private static boolean use(List<DiskSeed> seeds, ByteBuffer patches, int patched)
      throws IOException {
    List<Fence> disks = new ArrayList<>();
    for (DiskSeed seed : seeds) {
      ByteBuffer own = disks.size() < patched ? patches.duplicate() : ByteBuffer.allocate(0);
      disks.add(new Fence(seed.patched(own), SIZE / 512));
    }
    attempt(Exercise.on(disks.get(0))::inspect);
    attempt(() -> ArrayStatus.of(disks, 0).warning());
    try (ArrayDisk array = ArrayDisk.assemble(disks)) {
      array.allowDirty();
      int size = array.sectorSize();
      for (long sector : new long[] {0, array.sectors() / 2, array.sectors() - 1}) {
        attempt(() -> array.read(sector, ByteBuffer.allocate(size)));
        attempt(() -> array.write(sector, ByteBuffer.wrap(Exercise.contents(size))));
      }
      attempt(() -> array.rebuild(done -> {}));
      attempt(() -> array.repair(done -> {}));
    }
    return true;
  }
}

package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.hdi.array.Level;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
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
      if (level == Level.RAID1 || level == Level.RAID5) {
        cases.add(patches -> use(seeds.subList(1, COUNT), patches, COUNT));
      }
    }
    List<DiskSeed> old = new ArrayList<>();
    for (int role = 0; role < COUNT; role++) {
      old.add(new DiskSeed(oldMember(role)));
    }
    cases.add(patches -> use(old, patches, 1));
    cases.add(patches -> use(old, patches, COUNT));
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  /** Returns a member of a RAID 5 with a superblock of version 0.90, which mintfs only reads. */
  private static MemoryDisk oldMember(int role) {
    int[] words =
        Arrays.copyOf(new int[] {0xA92B4EFC, 0, 90, 0, 0, 1, 1, 5, 64, COUNT, COUNT}, 1024);
    words[33] = 1; // clean
    words[39] = 1; // events
    words[64] = 2; // layout
    words[65] = 4096; // chunk
    for (int i = 0; i < COUNT; i++) {
      System.arraycopy(new int[] {i, 8, i, i, 6}, 0, words, 128 + 32 * i, 5);
    }
    System.arraycopy(words, 128 + 32 * role, words, 992, 5);
    long sum = Arrays.stream(words).mapToLong(Integer::toUnsignedLong).sum();
    words[38] = Seed.checksum((int) (sum + (sum >>> 32)));
    ByteBuffer member = ByteBuffer.allocate(SIZE).order(ByteOrder.LITTLE_ENDIAN);
    member.position(SIZE / 2).asIntBuffer().put(words);
    return MemoryDisk.of(member.array());
  }

  private static boolean use(List<DiskSeed> seeds, ByteBuffer patches, int patched)
      throws IOException {
    List<Fence> disks = new ArrayList<>();
    for (DiskSeed seed : seeds) {
      ByteBuffer own = disks.size() < patched ? patches.duplicate() : ByteBuffer.allocate(0);
      disks.add(seed.fenced(own));
    }
    try {
      return use(disks);
    } finally {
      disks.forEach(Fence::close);
    }
  }

  private static boolean use(List<Fence> disks) throws IOException {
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

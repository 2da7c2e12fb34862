package dev.mintfs.explore;

import static dev.mintfs.explore.DiskSeed.SECTOR;
import static dev.mintfs.explore.Exercise.attempt;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.damage.Walk;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** A driver's mount and walk, its writing, and its check and repair. */
record Volumes(List<Case> cases) implements Target {
  /** The sectors before a partition. */
  private static final long GUARD = 2048;

  /** Each recipe has a type, a size, and any options as {@code name=value}. */
  static Volumes of(String... recipes) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (String recipe : recipes) {
      MemoryDisk disk = format(recipe);
      try (MintFileSystem fs = Exercise.on(disk).open()) {
        Exercise.fill(fs);
      }
      disks.add(disk);
    }
    return on(disks);
  }

  /** Returns volumes as a cut leaves them: with a journal to replay, and an orphan. */
  static Volumes unclosed(String... recipes) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (String recipe : recipes) {
      disks.add(cutOff(recipe));
    }
    return on(disks);
  }

  static MemoryDisk cutOff(String recipe) throws IOException {
    MemoryDisk disk = format(recipe);
    try (MintFileSystem fs = Exercise.on(disk).open();
        FileChannel orphan = FileChannel.open(fs.getPath("orphan"), CREATE, WRITE)) {
      orphan.write(ByteBuffer.wrap(Exercise.contents(3000)));
      Files.delete(fs.getPath("orphan"));
      Exercise.fill(fs);
      fs.sync();
      Files.delete(fs.getPath("a/b/second"));
      fs.sync();
      return disk.snapshot();
    }
  }

  static MemoryDisk format(String recipe) throws IOException {
    String[] words = recipe.split(" ", -1);
    MemoryDisk disk = new MemoryDisk(Sizes.parse(words[1]));
    MintImage image = Exercise.on(disk).type(words[0]);
    for (int i = 2; i < words.length; i++) {
      String[] option = words[i].split("=", 2);
      image.option(option[0], option[1]);
    }
    image.format();
    return disk;
  }

  /** Each volume is used as a whole disk, and as a partition with room on both sides. */
  private static Volumes on(List<MemoryDisk> disks) throws IOException {
    List<Case> cases = new ArrayList<>();
    for (long guard : new long[] {0, GUARD}) {
      for (MemoryDisk disk : disks) {
        DiskSeed seed =
            new DiskSeed(guard == 0 ? disk : partitioned(disk), guard, guard + disk.sectors());
        cases.add(patches -> read(seed, patches));
        cases.add(patches -> write(seed, patches));
        cases.add(patches -> repair(seed, patches));
      }
    }
    return new Volumes(cases);
  }

  /** As much room follows as the volume has, so that a size that has doubled stays on the disk. */
  private static MemoryDisk partitioned(MemoryDisk volume) throws IOException {
    MemoryDisk disk = new MemoryDisk(2 * (GUARD * SECTOR + volume.sizeInBytes()));
    PartitionPlan.of(Scheme.MBR)
        .seed(1)
        .add(volume.sizeInBytes(), "linux")
        .start(1, GUARD * SECTOR)
        .writeTo(disk);
    ByteBuffer bytes = ByteBuffer.allocate(SECTOR);
    for (long sector = 0; sector < volume.sectors(); sector++) {
      volume.read(sector, bytes.clear());
      disk.write(GUARD + sector, bytes.flip());
    }
    return disk;
  }

  private static boolean read(DiskSeed seed, ByteBuffer patches) throws IOException {
    try (Fence disk = Fence.reading(seed.patched(patches))) {
      attempt(image(seed, disk)::check);
      try (MintFileSystem fs = image(seed, disk).open()) {
        Walk.over(fs);
      }
    }
    return true;
  }

  private static boolean write(DiskSeed seed, ByteBuffer patches) throws IOException {
    try (Fence disk = seed.fenced(patches);
        MintFileSystem fs = image(seed, disk).allowDamaged(true).open()) {
      Exercise.change(fs);
      return Files.exists(fs.getPath("/new"));
    }
  }

  private static boolean repair(DiskSeed seed, ByteBuffer patches) throws IOException {
    try (Fence disk = seed.fenced(patches)) {
      image(seed, disk).allowLoss(true).repair();
      try (MintFileSystem fs = image(seed, disk).open()) {
        Walk.over(fs);
      }
    }
    return true;
  }

  private static MintImage image(DiskSeed seed, Fence disk) {
    return Exercise.on(disk).partition(seed.isWhole() ? 0 : 1);
  }
}

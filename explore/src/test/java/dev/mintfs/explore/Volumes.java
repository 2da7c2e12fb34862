package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** A driver's mount and walk, its writing, and its check and repair. */
record Volumes(List<Case> cases) implements Target {
  /** Each recipe has a type, a size, and any options as {@code name=value}. */
  static Volumes of(String... recipes) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (String recipe : recipes) {
      MemoryDisk disk = format(recipe);
      try (MintFileSystem fs = Exercise.on(disk).open()) {
        new Exercise(fs).fill();
      }
      disks.add(disk);
    }
    return on(disks);
  }

  /** Returns volumes as a cut leaves them: with a journal to replay, and an orphan. */
  static Volumes unclosed(String... recipes) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (String recipe : recipes) {
      MemoryDisk disk = format(recipe);
      try (MintFileSystem fs = Exercise.on(disk).open();
          FileChannel orphan = FileChannel.open(fs.getPath("orphan"), CREATE, WRITE)) {
        orphan.write(ByteBuffer.wrap(Exercise.contents(3000)));
        Files.delete(fs.getPath("orphan"));
        new Exercise(fs).fill();
        fs.sync();
        Files.delete(fs.getPath("a/b/second"));
        fs.sync();
        disks.add(disk.snapshot());
      }
    }
    return on(disks);
  }

  private static MemoryDisk format(String recipe) throws IOException {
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

  private static Volumes on(List<MemoryDisk> disks) throws IOException {
    List<Case> cases = new ArrayList<>();
    for (MemoryDisk disk : disks) {
      DiskSeed seed = new DiskSeed(disk);
      cases.add(patches -> read(seed, patches));
      cases.add(patches -> write(seed, patches));
      cases.add(patches -> repair(seed, patches));
    }
    return new Volumes(cases);
  }

  private static boolean read(DiskSeed seed, ByteBuffer patches) throws IOException {
    try (Fence disk = new Fence(seed.patched(patches), 0)) {
      attempt(Exercise.on(disk)::check);
      try (MintFileSystem fs = Exercise.on(disk).open()) {
        new Exercise(fs).read();
      }
    }
    return true;
  }

  private static boolean write(DiskSeed seed, ByteBuffer patches) throws IOException {
    MemoryDisk patched = seed.patched(patches);
    try (Fence disk = new Fence(patched, patched.sectors());
        MintFileSystem fs = Exercise.on(disk).allowDamaged(true).open()) {
      new Exercise(fs).read().change();
    }
    return true;
  }

  private static boolean repair(DiskSeed seed, ByteBuffer patches) throws IOException {
    MemoryDisk patched = seed.patched(patches);
    try (Fence disk = new Fence(patched, patched.sectors())) {
      Exercise.on(disk).allowLoss(true).repair();
      try (MintFileSystem fs = Exercise.on(disk).open()) {
        new Exercise(fs).read();
      }
    }
    return true;
  }
}

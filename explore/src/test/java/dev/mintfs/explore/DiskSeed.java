package dev.mintfs.explore;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A sound disk as a {@link Seed}. Only the sectors that hold something take memory. */
final class DiskSeed {
  static final int SECTOR = 512;

  private final MemoryDisk sound;
  private final long first;
  private final long end;
  private final List<Long> sectors = new ArrayList<>();
  private final Seed seed;

  DiskSeed(MemoryDisk sound) throws IOException {
    this(sound, 0, sound.sectors());
  }

  /** Only the sectors from {@code first} up to {@code end} are patched, and may be written. */
  DiskSeed(MemoryDisk sound, long first, long end) throws IOException {
    this.sound = sound;
    this.first = first;
    this.end = end;
    ByteBuffer zeros = ByteBuffer.allocate(SECTOR);
    ByteBuffer filler = ByteBuffer.wrap(Exercise.contents(SECTOR));
    for (long sector = first; sector < end; sector++) {
      ByteBuffer bytes = read(sound, sector);
      if (!bytes.equals(zeros) && !bytes.equals(filler)) {
        sectors.add(sector);
      }
    }
    ByteBuffer all = ByteBuffer.allocate(sectors.size() * SECTOR);
    for (long sector : sectors) {
      all.put(read(sound, sector));
    }
    seed = new Seed(all.array());
  }

  boolean isWhole() {
    return end - first == sound.sectors();
  }

  Fence fenced(ByteBuffer input) throws IOException {
    return new Fence(patched(input), first, end);
  }

  MemoryDisk patched(ByteBuffer input) throws IOException {
    MemoryDisk disk = sound.snapshot();
    seed.apply(
        input,
        (position, patch) -> {
          long sector = sectors.get(position / SECTOR);
          int offset = position % SECTOR;
          int length = Math.min(patch.length, SECTOR - offset);
          disk.write(sector, read(disk, sector).put(offset, patch, 0, length));
        });
    return disk;
  }

  private static ByteBuffer read(Disk disk, long sector) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(SECTOR);
    disk.read(sector, bytes);
    return bytes.flip();
  }
}

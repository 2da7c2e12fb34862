package dev.mintfs.explore;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A sound disk as a {@link Seed}. Only the sectors that hold something take memory. */
final class DiskSeed {
  private static final int SECTOR = 512;

  private final MemoryDisk sound;
  private final List<Long> sectors = new ArrayList<>();
  private final Seed seed;

  DiskSeed(MemoryDisk sound) throws IOException {
    this.sound = sound;
    ByteBuffer zeros = ByteBuffer.allocate(SECTOR);
    ByteBuffer filler = ByteBuffer.wrap(Exercise.contents(SECTOR));
    for (long sector = 0; sector < sound.sectors(); sector++) {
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

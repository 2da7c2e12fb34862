package dev.mintfs.cli.simulate;

import dev.mintfs.hdi.array.Level;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What lies under the cache: one disk, or an array of them. */
enum Arrangement {
  SINGLE(null),
  LINEAR(Level.LINEAR),
  RAID0(Level.RAID0),
  RAID1(Level.RAID1),
  RAID5(Level.RAID5);

  private final @Nullable Level level;

  Arrangement(@Nullable Level level) {
    this.level = level;
  }

  Rack build(long blocks, Setup setup) throws IOException {
    return level == null
        ? new SingleRack(new StampedDisk(blocks), setup)
        : new ArrayRack(blocks, level, setup);
  }
}

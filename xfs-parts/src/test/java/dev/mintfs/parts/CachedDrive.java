package dev.mintfs.parts;

import dev.mintfs.bio.Bio;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.hdi.DiskController;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** A drive of 4 MiB of junk under a real cache, which counts its barriers. */
final class CachedDrive implements Barriers {
  static final int BLOCK = 1024;
  static final byte JUNK = 0x55;

  final RecordingDisk disk;
  final Blocks blocks;

  private long barriers;

  CachedDrive() {
    byte[] junk = new byte[4 << 20];
    Arrays.fill(junk, JUNK);
    disk = new RecordingDisk(MemoryDisk.of(junk));
    DiskController controller = new DiskController();
    controller.attach(disk);
    Bio bio = BlockCache.builder(controller).readAhead(false).backgroundWriteBack(false).build();
    try {
      blocks = new Blocks(bio, bio.getDi(controller.drvMap().nextSetBit(0)), 0, BLOCK);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    disk.clear();
  }

  @Override
  public void barrier() throws IOException {
    blocks.sync();
    barriers++;
  }

  @Override
  public long barriersPassed() {
    return barriers;
  }
}

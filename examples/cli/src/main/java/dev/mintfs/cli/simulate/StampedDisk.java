package dev.mintfs.cli.simulate;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * A disk whose blocks describe themselves: their number, how often they were changed, and a filling
 * that follows from both. Only blocks that were written take memory.
 */
final class StampedDisk extends ForwardingDisk {
  static final int BLOCK = 512;

  private static final int NUMBER = 0;
  private static final int VERSION = 8;
  private static final int FILLING = 16;

  private final Map<Long, byte[]> written = new HashMap<>();

  StampedDisk(long blocks) {
    super(new MemoryDisk(blocks * BLOCK));
  }

  /** Returns a disk that keeps its changed blocks on another, which holds only zeros so far. */
  static Disk over(Disk blank) {
    return new ForwardingDisk(blank) {
      @Override
      public void read(long sector, ByteBuffer buffer) throws IOException {
        ByteBuffer blocks = buffer.slice();
        super.read(sector, buffer);
        ByteBuffer zeros = ByteBuffer.allocate(BLOCK);
        for (int at = 0; at < blocks.limit(); at += BLOCK) {
          if (blocks.slice(at, BLOCK).equals(zeros)) {
            stamp(blocks.slice(at, BLOCK).order(buffer.order()), sector + at / BLOCK, 0);
          }
        }
      }
    };
  }

  /** Puts a version of a block into a buffer, and advances its position. */
  static void stamp(ByteBuffer data, long block, long version) {
    data.putLong(block).putLong(version);
    for (int at = FILLING; at < BLOCK; at += Long.BYTES) {
      data.putLong(filling(block, version, at));
    }
  }

  /** Checks that a buffer holds this version of this block from its index 0. */
  static void verify(ByteBuffer data, long block, long version) throws IOException {
    if (data.getLong(NUMBER) != block || data.getLong(VERSION) != version) {
      throw new IOException(
          "expected version %d of block %d, but read version %d of block %d"
              .formatted(version, block, data.getLong(VERSION), data.getLong(NUMBER)));
    }
    for (int at = FILLING; at < BLOCK; at += Long.BYTES) {
      if (data.getLong(at) != filling(block, version, at)) {
        throw new IOException("block " + block + " is damaged at byte " + at);
      }
    }
  }

  private static long filling(long block, long version, int at) {
    return (block * BLOCK + at) * 0x9E3779B97F4A7C15L + version;
  }

  @Override
  public synchronized void read(long sector, ByteBuffer buffer) {
    for (long block = sector; buffer.hasRemaining(); block++) {
      byte[] bytes = written.get(block);
      if (bytes == null) {
        stamp(buffer, block, 0);
      } else {
        buffer.put(bytes);
      }
    }
  }

  @Override
  public synchronized void write(long sector, ByteBuffer buffer) {
    for (long block = sector; buffer.hasRemaining(); block++) {
      byte[] bytes = new byte[BLOCK];
      buffer.get(bytes);
      written.put(block, bytes);
    }
  }
}

package dev.mintfs.exfat.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.DirtyFlag;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The allocation bitmap, whose bit 0 is cluster 2, and the dirty flag. Lengthens and shortens
 * chains.
 */
public final class Allocator extends Bitmap {
  /** Above this, it would take too long to count the clusters at each unmount. */
  private static final int MAX_COUNTED = 1 << 25;

  private static final int UNKNOWN_PERCENT = 0xFF;

  public final DirtyFlag dirty;

  private final VolumeIo io;
  private final ClusterChain bitmap;

  public Allocator(VolumeIo io, ClusterChain bitmap) {
    super(io, 0, io.presentClusters, io.sectorSize * 8);
    this.io = io;
    this.bitmap = bitmap;
    dirty =
        new DirtyFlag(io) {
          @Override
          protected boolean set() throws IOException {
            boolean clean = !io.isDirty();
            io.setDirty(true, UNKNOWN_PERCENT);
            return clean;
          }

          @Override
          protected void clear() throws IOException {
            markClean();
          }
        };
  }

  public void markClean() throws IOException {
    io.setDirty(
        false,
        end() > MAX_COUNTED
            ? UNKNOWN_PERCENT
            : (int) (100 * (end() - available(end())) / io.clusters));
  }

  /** Comes between an operation's checks and its first change, with the clusters that it needs. */
  public void begin(int clusters) throws IOException {
    if (clusters > 0 && !provide(clusters)) {
      throw noSpace((long) clusters * io.clusterSize, available(clusters) * io.clusterSize);
    }
    dirty.raise();
  }

  /** Adds clusters to a chain, with whatever they hold. */
  public void extend(ClusterChain chain, int clusters) throws IOException {
    for (long left = clusters; left > 0; ) {
      Run bits = find(chain.last() - 1, left);
      take(bits);
      chain.attach(new Run(bits.start() + 2, bits.length()));
      left -= bits.length();
    }
  }

  /** Adds an empty cluster to a directory. */
  public void extendDirectory(ClusterChain chain) throws IOException {
    Run bit = find(chain.last() - 1, 1);
    io.zeroCluster(bit.start() + 2);
    take(bit);
    chain.attach(new Run(bit.start() + 2, 1));
  }

  /**
   * Gives up all but the first clusters of a chain, after its entry has stopped counting them. A
   * damaged one may run through other files, so it is left for a check to sort out.
   */
  public void shorten(ClusterChain chain, int kept) throws IOException {
    if (kept < chain.count() && chain.isSound()) {
      List<Run> runs = chain.runsFrom(kept);
      chain.shorten(kept);
      chain.end();
      long blocks = io.clusterSize / io.data.blockSize();
      for (Run run : runs) {
        io.data.discard(
            (run.start() - 2) * blocks, (Math.min(run.end(), end() + 2) - run.start()) * blocks);
        release(new Run(run.start() - 2, run.length()));
      }
    }
  }

  @Override
  protected ByteBuffer read(int group) throws IOException {
    return edit(group).data();
  }

  @Override
  protected Unit edit(int group) throws IOException {
    long offset = bitmap.locate((long) group * io.sectorSize, io.sectorSize).start();
    return io.sectors.read((io.heapStart + offset) / io.sectorSize);
  }

  @Override
  protected void store(int group, Unit unit, int freed) throws IOException {
    io.sectors.mark(unit, WriteOrder.SPACE);
  }
}

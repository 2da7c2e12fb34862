package dev.mintfs.exfat.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.Barriers;
import dev.mintfs.parts.Chain;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A volume's sectors, FAT entries and clusters, through the cache. */
public final class VolumeIo implements Barriers {
  public static final int FIRST_CLUSTER = 2;

  /** The FAT entries of a chain's last cluster and of a bad one, and entry 0. */
  public static final int END = -1, BAD = -9, MEDIA = -8;

  public final BootSector boot;
  public final int sectorSize;
  public final int clusterSize;
  public final int clusters;
  public final long heapStart;
  public final String partitionId;

  /** The bytes on the drive, which may end before the volume does. */
  public final long driveSize;

  /** The clusters that the drive has in full. */
  public final int presentClusters;

  /** The whole drive, for metadata. */
  public final Blocks sectors;

  /** The clusters, with block 0 at the start of the first. */
  public final Blocks data;

  private final long tableStart;
  private long barriers;

  public VolumeIo(Bio bio, Di di, BootSector boot) throws IOException {
    this.boot = boot;
    sectorSize = boot.sectorSize();
    clusterSize = boot.clusterSize();
    clusters = (int) boot.clusters();
    heapStart = boot.heapStart();
    tableStart = boot.tableStart(boot.activeTable());
    partitionId = di.id();
    driveSize = di.sizeInBytes();
    presentClusters = (int) Math.min(clusters, Math.max(0, driveSize - heapStart) / clusterSize);
    bio.setLshift(di, sectorSize);
    sectors = new Blocks(bio, di, 0, sectorSize);
    data = new Blocks(bio, di, heapStart / sectorSize, Math.min(clusterSize, 4096));
  }

  public boolean isCluster(int number) {
    return number >= FIRST_CLUSTER && number - FIRST_CLUSTER < clusters;
  }

  /** Returns the clusters for a length, which is unsigned; at most one more than there are. */
  public int clustersFor(long bytes) {
    return bytes < 0 || bytes / clusterSize > clusters
        ? clusters + 1
        : (int) ((bytes + clusterSize - 1) / clusterSize);
  }

  /** Returns the bytes before a cluster, from the start of the first. */
  public long inHeap(long cluster) {
    return (cluster - FIRST_CLUSTER) * clusterSize;
  }

  /** Fills a cluster with zeros, as an empty directory has them. */
  public void zeroCluster(long cluster) throws IOException {
    long start = heapStart + inHeap(cluster);
    if (clusterSize > data.blockSize()) {
      sectors.zero(start, clusterSize);
      return;
    }
    // The sectors of a small one stay in the cache, and need not be read back for its entries.
    for (int at = 0; at < clusterSize; at += sectorSize) {
      sectors.mark(sectors.zeroed((start + at) / sectorSize), 0);
    }
  }

  /** Returns a reader of the FAT, which keeps the sector that it has read last. */
  public Chain.Links links() {
    return new Chain.Links() {
      private final ByteBuffer entries = ByteBuffer.allocate(sectorSize).order(LITTLE_ENDIAN);
      private long held = -1;

      @Override
      public int next(int cluster) throws IOException {
        long offset = tableStart + 4L * cluster;
        if (offset / sectorSize != held) {
          sectors.read(offset / sectorSize).data().get(0, entries.array());
          held = offset / sectorSize;
        }
        return entries.getInt((int) (offset % sectorSize));
      }
    };
  }

  /** Links consecutive clusters in the FAT, and the last of them to {@code next}. */
  public void link(long first, long count, int next, int rank) throws IOException {
    ByteBuffer entries = ByteBuffer.allocate(4 * (int) Math.min(count, 1024)).order(LITTLE_ENDIAN);
    for (long cluster = first; cluster < first + count; ) {
      long offset = tableStart + 4 * cluster;
      for (entries.clear(); entries.hasRemaining() && cluster < first + count; ) {
        entries.putInt(++cluster < first + count ? (int) cluster : next);
      }
      sectors.writeBytes(offset, entries.flip(), rank);
    }
  }

  public boolean isDirty() throws IOException {
    return (sectors.read(0).data().get(BootSector.FLAGS) & BootSector.DIRTY) != 0;
  }

  /** Sets or clears the dirty flag, which like the percentage is outside the checksum. */
  public void setDirty(boolean dirty, int percentInUse) throws IOException {
    Unit unit = sectors.read(0);
    int flags = unit.data().get(BootSector.FLAGS) & ~BootSector.DIRTY;
    unit.data()
        .put(BootSector.FLAGS, (byte) (dirty ? flags | BootSector.DIRTY : flags))
        .put(BootSector.PERCENT_IN_USE, (byte) percentInUse);
    sectors.mark(unit, WriteOrder.DATA);
  }

  @Override
  public void barrier() throws IOException {
    sectors.sync();
    barriers++;
  }

  @Override
  public long barriersPassed() {
    return barriers;
  }
}

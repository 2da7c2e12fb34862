package dev.mintfs.exfat.format;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.BootSector;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.Run;
import dev.mintfs.parts.VolumeSerial;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes empty volumes. As on an SD card, the clusters start on a boundary unit of the disk and the
 * FAT on half of one, so that no cluster spans two erase blocks.
 */
public final class Formatter {
  private static final long MIB = 1 << 20;
  private static final long GIB = 1 << 30;

  private final Options options;
  private final EntrySet label;
  private final int sectorSize;

  /** The bytes in a cluster, or 0 to go by the size. */
  private final int wantedCluster;

  /**
   * Where the parts of a volume lie, in bytes. The first clusters hold the two tables and the root.
   */
  private record Plan(int clusterSize, long table, long tableSize, long heap, long clusters) {
    long clustersFor(long bytes) {
      return (bytes + clusterSize - 1) / clusterSize;
    }

    long bitmapSize() {
      return (clusters + 7) / 8;
    }

    long upCase() {
      return VolumeIo.FIRST_CLUSTER + clustersFor(bitmapSize());
    }

    long root() {
      return upCase() + clustersFor(UpCase.RECOMMENDED_SIZE);
    }

    /** Returns the clusters for the root and the files. */
    long room() {
      return clusters <= 0 ? 0 : clusters + VolumeIo.FIRST_CLUSTER - root();
    }
  }

  public Formatter(Options options, int driveSector) throws MintException {
    this.options = options;
    label = EntrySet.ofLabel(options.text("label").orElse(""));
    sectorSize = powerOfTwo("sectorSize", driveSector, 4096, driveSector);
    wantedCluster = powerOfTwo("clusterSize", sectorSize, 32 << 20, 0);
  }

  /** Returns the smallest size, within 2%, that holds the contents. */
  public long sizeFor(List<PlannedFile> contents) throws MintException {
    Map<Integer, Long> needed = new HashMap<>();
    for (long size = MIB; size < 1L << 56; size += Long.highestOneBit(size) / 64) {
      Plan plan = plan(size, 0);
      if (needed.computeIfAbsent(plan.clusterSize, key -> clustersFor(plan, contents))
          <= plan.room()) {
        return size;
      }
    }
    throw new MintException(ErrorCode.ENOSPC, "the files do not fit on any exFAT volume");
  }

  public void format(Bio bio, Di di) throws IOException {
    long start = di.start() * di.physicalSectorSize();
    long size = di.sizeInBytes();
    Plan plan = plan(size, start % sectorSize == 0 ? start : 0);
    String problem =
        size < MIB
            ? "an exFAT volume has at least 1 MiB"
            : plan.room() < 1
                ? "clusters of "
                    + Sizes.format(plan.clusterSize)
                    + " are too large for "
                    + Sizes.format(size)
                : plan.clusters > BootSector.MAX_CLUSTERS
                    ? "clusters of "
                        + Sizes.format(plan.clusterSize)
                        + " are too small for "
                        + Sizes.format(size)
                    : null;
    if (problem != null) {
      throw new MintException(ErrorCode.EINVAL, problem);
    }
    ByteBuffer region =
        BootSector.region(
            sectorSize,
            plan.clusterSize,
            start / sectorSize,
            size / sectorSize,
            (int) (plan.table / sectorSize),
            (int) (plan.tableSize / sectorSize),
            (int) (plan.heap / sectorSize),
            (int) plan.clusters,
            (int) plan.root(),
            VolumeSerial.of(options));
    VolumeIo io = new VolumeIo(bio, di, new BootSector(region));
    // The old boot regions go first and the new ones come last: a cut leaves no half volume.
    if (!options.isDriveBlank()) {
      io.sectors.zeroSparsely(0, Math.min(size, 2L * BootSector.REGION * 4096));
      io.barrier();
      io.sectors.zeroSparsely(0, plan.heap + io.inHeap(plan.root() + 1));
    }
    io.link(0, 1, VolumeIo.MEDIA, WriteOrder.DATA);
    long[] starts = {1, VolumeIo.FIRST_CLUSTER, plan.upCase(), plan.root(), plan.root() + 1};
    for (int i = 0; i < 4; i++) {
      io.link(starts[i], starts[i + 1] - starts[i], VolumeIo.END, WriteOrder.DATA);
    }
    new Allocator(
            io, ClusterChain.inOnePiece(io, VolumeIo.FIRST_CLUSTER, (int) plan.upCase() - 2, null))
        .fill(new Run(0, plan.root() - 1), true);
    io.data.writeBytes(io.inHeap(plan.upCase()), ByteBuffer.wrap(UpCase.recommended()));
    ByteBuffer root = ByteBuffer.allocate(3 * EntrySet.SLOT).put(label.bytes);
    root.put(EntrySet.ofTable(EntrySet.BITMAP, VolumeIo.FIRST_CLUSTER, plan.bitmapSize(), 0).bytes);
    root.put(
        EntrySet.ofTable(
                EntrySet.UP_CASE,
                (int) plan.upCase(),
                UpCase.RECOMMENDED_SIZE,
                UpCase.RECOMMENDED_CHECKSUM)
            .bytes);
    io.data.writeBytes(io.inHeap(plan.root()), root.flip());
    io.barrier();
    io.sectors.writeBytes(region.capacity(), region.clear());
    io.sectors.writeBytes(0, region.clear());
  }

  /**
   * Above 32 GiB the sizes are those of SDXC cards. Small volumes get a boundary that costs little.
   */
  private Plan plan(long size, long start) {
    long cluster =
        size <= 256 * MIB
            ? 4096
            : size <= 32 * GIB
                ? 32 << 10
                : size <= 128 * GIB ? 128 << 10 : size <= 512 * GIB ? 256 << 10 : 512 << 10;
    long boundary =
        size > 32 * GIB ? 128 * cluster : Math.min(4 * MIB, Long.highestOneBit(size) / 64);
    while (size / cluster > BootSector.MAX_CLUSTERS && cluster < 32 * MIB) {
      cluster *= 2;
    }
    cluster = wantedCluster != 0 ? wantedCluster : cluster;
    boundary = Math.max(boundary, Math.max(cluster, 2L * sectorSize));
    long table = roundUp(start + 2L * BootSector.REGION * sectorSize, boundary / 2) - start;
    long tableSize = roundUp((size / cluster + 2) * 4, sectorSize);
    long heap = roundUp(start + table + tableSize, boundary) - start;
    return new Plan((int) cluster, table, tableSize, heap, (size - heap) / cluster);
  }

  private static long clustersFor(Plan plan, List<PlannedFile> root) {
    long clusters = 0;
    ArrayDeque<List<PlannedFile>> left = new ArrayDeque<>(List.of(root));
    for (long slots = 3; !left.isEmpty(); slots = 0) {
      for (PlannedFile file : left.remove()) {
        slots += EntrySet.slotsFor(file.name().length());
        clusters += plan.clustersFor(file.size());
        if (file.type() == NodeType.DIRECTORY) {
          left.add(file.children());
        }
      }
      // At most four of a sector's sixteen slots are left out, to keep sets in one piece.
      clusters += plan.clustersFor((1 + slots + slots / 3) * EntrySet.SLOT);
    }
    return clusters;
  }

  private static long roundUp(long value, long step) {
    return (value + step - 1) / step * step;
  }

  private int powerOfTwo(String option, int least, int most, int fallback) throws MintException {
    long value = options.number(option, least, most).orElse(fallback);
    if (Long.bitCount(value) > 1) {
      throw new MintException(ErrorCode.EINVAL, option + " must be a power of two, not " + value);
    }
    return (int) value;
  }
}

package dev.mintfs.nio;

import dev.mintfs.hdi.PartitionTable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What an image holds, from {@link MintImage#inspect}. */
public final class ImageInfo {
  private final String description;
  private final PartitionTable.Scheme scheme;
  private final @Nullable String tableDamage;
  private final long size;
  private final int sectorSize;
  private final List<VolumeInfo> volumes;

  ImageInfo(AttachedDisk disk, Survey survey, List<VolumeInfo> volumes) {
    boolean partitioned = survey.hasTable() || survey.findings().get(0).driver() == null;
    this.description = disk.container();
    this.scheme = partitioned ? disk.table().scheme() : PartitionTable.Scheme.NONE;
    this.tableDamage = partitioned ? disk.table().damage().orElse(null) : null;
    this.size = disk.disk().sizeInBytes();
    this.sectorSize = disk.disk().sectorSize();
    this.volumes = List.copyOf(volumes);
  }

  /** Returns how the file keeps the disk's sectors, for people. */
  public String description() {
    return description;
  }

  /** Returns the kind of partition table. */
  public PartitionTable.Scheme scheme() {
    return scheme;
  }

  /** Returns what is wrong with the partition table. */
  public Optional<String> tableDamage() {
    return Optional.ofNullable(tableDamage);
  }

  /** Returns the bytes on the disk. */
  public long sizeInBytes() {
    return size;
  }

  /** Returns the bytes in a sector of the disk. */
  public int sectorSize() {
    return sectorSize;
  }

  /**
   * Returns the partitions, or the one that was asked for, or the whole disk if it has none. What
   * is left of a volume on the whole disk beside a table comes before the partitions.
   */
  public List<VolumeInfo> volumes() {
    return volumes;
  }
}

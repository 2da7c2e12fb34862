package dev.mintfs.nio;

import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.nio.image.Inspection;
import dev.mintfs.nio.image.VolumeFacts;
import dev.mintfs.xfs.BootCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What an image holds, from {@link MintImage#inspect}. */
public final class ImageInfo {
  private final Inspection found;
  private final List<VolumeInfo> volumes;

  ImageInfo(Inspection found) {
    List<VolumeInfo> all = new ArrayList<>();
    for (VolumeFacts facts : found.volumes()) {
      all.add(new VolumeInfo(facts));
    }
    this.found = found;
    this.volumes = List.copyOf(all);
  }

  /** Returns how the file keeps the disk's sectors, for people. */
  public String description() {
    return found.description();
  }

  /**
   * Returns the arrays that the image is a member of. If one was meant and can be read, it is the
   * only one, and the table, the size and the volumes are its own.
   */
  public List<ArrayStatus> arrays() {
    return List.copyOf(found.arrays());
  }

  /** Returns the kind of partition table. */
  public PartitionTable.Scheme scheme() {
    return found.scheme();
  }

  /** Returns what is wrong with the partition table. */
  public Optional<String> tableDamage() {
    return Optional.ofNullable(found.tableDamage());
  }

  /** Returns the first sector of a disk with an AHDI, MBR or GPT table. */
  public Optional<BootCode> bootCode() {
    return Optional.ofNullable(found.bootCode());
  }

  /** Returns the bytes on the disk. */
  public long sizeInBytes() {
    return found.size();
  }

  /** Returns the bytes in a sector of the disk. */
  public int sectorSize() {
    return found.sectorSize();
  }

  /**
   * Returns the partitions, or the one that was asked for, or the whole disk if it has none. What
   * is left of a volume on the whole disk beside a table comes before the partitions.
   */
  public List<VolumeInfo> volumes() {
    return volumes;
  }
}

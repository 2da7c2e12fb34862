package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** Decides how much of a disk a new volume may take, and refuses to erase anything unforced. */
final class Overwriting {
  private final Settings settings;

  Overwriting(Settings settings) {
    this.settings = settings;
  }

  /** Checks a whole disk. */
  void checkDisk(AttachedDisk disk) throws IOException {
    Occupancy occupancy = new Occupancy(disk, settings.offset, settings);
    String contents = settings.force ? null : occupancy.ofDisk();
    if (contents == null) {
      return;
    }
    ProbedDisk probed = new ProbedDisk(disk, settings);
    if (!probed.isPartitioned()) {
      throw holds("the image", contents, disk.memberIn(0) != null);
    }
    int count = probed.candidates().size();
    throw new MintException(
        ErrorCode.EEXIST,
        "the image has a partition table; choose a partition: 1"
            + (count > 1 ? " to " + count : "")
            + ", or use force to erase them all: "
            + occupancy.partitions(probed));
  }

  /** Checks the partition that the settings choose. */
  void checkPartition(AttachedDisk disk) throws IOException {
    Partition partition = partitionOn(disk);
    if (partition.sectors() > disk.disk().sectors() - partition.start()) {
      throw new MintException(ErrorCode.ESECTOR, "the image ends before the partition does");
    }
    if (settings.size > 0 && settings.size != partition.sectors() * disk.disk().sectorSize()) {
      throw new MintException(ErrorCode.EINVAL, "a volume takes its size from its partition");
    }
    String contents =
        settings.force
            ? null
            : new Occupancy(disk, settings.offset, settings).ofPartition(partition);
    if (contents != null) {
      int linux = partition.linuxNumber();
      String alias =
          linux == 0 || linux == partition.number() ? "" : " (number " + linux + " in Linux)";
      throw holds(
          "partition " + partition.number() + alias,
          contents,
          disk.memberIn(partition.number()) != null);
    }
  }

  /**
   * Checks what lies around the settings' offset.
   *
   * @param whole the disk from its very start
   * @return the bytes that the volume is to take; 0 for all that follow
   */
  long checkOffset(AttachedDisk whole) throws IOException {
    long limit = settings.size;
    long room = new ProbedDisk(whole, settings).hasTable() ? roomInTable(whole) : Long.MAX_VALUE;
    if (room == 0) {
      throw new MintException(ErrorCode.EINVAL, "the offset lies in the partition table");
    }
    if (limit > room) {
      throw new MintException(
          ErrorCode.EINVAL,
          "the partition table leaves only "
              + Sizes.format(room)
              + " ("
              + room
              + " bytes) at this offset");
    }
    String contents =
        settings.force ? null : new Occupancy(whole, 0, settings).around(settings.offset);
    if (contents != null) {
      throw holds("that place", contents, false);
    }
    return limit > 0 || room == Long.MAX_VALUE ? limit : room;
  }

  /**
   * Returns the bytes, in whole sectors, that the table leaves at the offset, if it limits them.
   */
  private long roomInTable(AttachedDisk whole) {
    int size = whole.disk().sectorSize();
    long sector = settings.offset / size;
    long sectors = whole.table().roomAt(sector);
    if (sectors >= whole.disk().sectors() - sector) {
      return Long.MAX_VALUE;
    }
    return Math.max(0, sectors - (settings.offset % size == 0 ? 0 : 1)) * size;
  }

  private Partition partitionOn(AttachedDisk disk) throws IOException {
    ProbedDisk probed = new ProbedDisk(disk, settings);
    if (probed.candidates().get(0).partition() == null && probed.candidates().get(0).isMember()) {
      throw new MintException(
          ErrorCode.EINVAL,
          "the image is a "
              + probed.candidates().get(0).format()
              + "; to format a partition of that, name the others with the option member");
    }
    List<Partition> listed = disk.table().partitions();
    if (probed.isPartitioned() || settings.partition > listed.size()) {
      return Objects.requireNonNull(probed.partition(settings.partition).partition());
    }
    // Either the table is stale or the volume that seems to take the whole disk is.
    if (!settings.force) {
      throw new MintException(
          ErrorCode.EEXIST,
          "the whole image holds a volume ("
              + Occupancy.summary(disk, probed.candidates().get(0))
              + "); use force to overwrite it");
    }
    return listed.get(settings.partition - 1);
  }

  private static MintException holds(String place, String contents, boolean isMember) {
    String instead =
        isMember ? "name the others with the option member to format the array, or " : "";
    return new MintException(
        ErrorCode.EEXIST,
        place + " holds data: " + contents + "; " + instead + "use force to overwrite it");
  }
}

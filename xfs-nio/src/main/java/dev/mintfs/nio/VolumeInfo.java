package dev.mintfs.nio;

import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.image.VolumeFacts;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xhdi.DriveInfo;
import java.util.Map;
import java.util.Optional;

/** A partition, or a whole disk without any, and what could be read of the volume on it. */
public final class VolumeInfo {
  private final VolumeFacts facts;

  VolumeInfo(VolumeFacts facts) {
    this.facts = facts;
  }

  /** Returns the partition's number, from 1; 0 for a whole disk. */
  public int partition() {
    return facts.partition;
  }

  /** Returns the partition's {@link Partition#linuxNumber}; 0 for a whole disk. */
  public int linuxNumber() {
    return facts.linuxNumber;
  }

  /** Returns the bytes before it on the disk. */
  public long offset() {
    return facts.offset;
  }

  /** Returns its bytes according to the partition table. */
  public long sizeInBytes() {
    return facts.size;
  }

  /** Returns the partition's type as in {@link DriveInfo#id}; empty for a whole disk. */
  public String id() {
    return facts.id;
  }

  /** Returns the format, such as {@code FAT16}, if the volume could be mounted. */
  public Optional<String> type() {
    return Optional.ofNullable(facts.type);
  }

  /** Returns the volume's label; empty without one. */
  public String label() {
    return facts.label;
  }

  /** Returns the volume's geometry and state, as {@link Volume#details} does. */
  public Map<String, Object> details() {
    return facts.details;
  }

  /** Returns the volume's size and free space, if they could be read. */
  public Optional<Space> space() {
    return Optional.ofNullable(facts.space);
  }

  /** Returns the volume's boot sector or block, if its driver knows of one. */
  public Optional<BootCode> bootCode() {
    return Optional.ofNullable(facts.bootCode);
  }

  /** Returns why the volume, or some of the above, could not be read, or is in doubt. */
  public Optional<String> problem() {
    return Optional.ofNullable(facts.problem);
  }
}

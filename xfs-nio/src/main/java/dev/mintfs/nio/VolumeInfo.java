package dev.mintfs.nio;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xhdi.DriveInfo;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A partition, or a whole disk without any, and what could be read of the volume on it. */
public final class VolumeInfo {
  private final int partition;
  private final int linuxNumber;
  private final long offset;
  private final long size;
  private final String id;
  private @Nullable String type;
  private String label = "";
  private Map<String, Object> details = Map.of();
  private @Nullable Space space;
  private @Nullable String problem;

  private VolumeInfo(Disk disk, @Nullable Partition place) {
    partition = place == null ? 0 : place.number();
    linuxNumber = place == null ? 0 : place.linuxNumber();
    offset = place == null ? 0 : place.start() * disk.sectorSize();
    size = place == null ? disk.sizeInBytes() : place.sectors() * disk.sectorSize();
    id = place == null ? "" : place.id();
  }

  static VolumeInfo read(AttachedDisk disk, Finding finding, Settings settings) {
    VolumeInfo info = new VolumeInfo(disk.disk(), finding.partition());
    if (finding.driver() == null) {
      info.problem = finding.problem().getMessage();
      return info;
    }
    info.problem = finding.objection();
    try (Mount mount = finding.mount(disk.read(finding.number()), settings)) {
      Volume volume = mount.volume();
      info.type = volume.type();
      info.details = Collections.unmodifiableMap(new LinkedHashMap<>(volume.details()));
      info.label = volume.label();
      info.space = volume.space();
    } catch (IOException e) {
      info.problem = info.problem != null ? info.problem : Failures.coded(e).getMessage();
    }
    return info;
  }

  /** Returns the partition's number, from 1; 0 for a whole disk. */
  public int partition() {
    return partition;
  }

  /** Returns the partition's {@link Partition#linuxNumber}; 0 for a whole disk. */
  public int linuxNumber() {
    return linuxNumber;
  }

  /** Returns the bytes before it on the disk. */
  public long offset() {
    return offset;
  }

  /** Returns its bytes according to the partition table. */
  public long sizeInBytes() {
    return size;
  }

  /** Returns the partition's type as in {@link DriveInfo#id}; empty for a whole disk. */
  public String id() {
    return id;
  }

  /** Returns the format, such as {@code FAT16}, if the volume could be mounted. */
  public Optional<String> type() {
    return Optional.ofNullable(type);
  }

  /** Returns the volume's label; empty without one. */
  public String label() {
    return label;
  }

  /** Returns the volume's geometry and state, as {@link Volume#details} does. */
  public Map<String, Object> details() {
    return details;
  }

  /** Returns the volume's size and free space, if they could be read. */
  public Optional<Space> space() {
    return Optional.ofNullable(space);
  }

  /** Returns why the volume, or some of the above, could not be read, or is in doubt. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }
}

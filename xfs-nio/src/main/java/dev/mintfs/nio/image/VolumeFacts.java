package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What could be read of a volume. {@link VolumeInfo} shows it, and explains the fields. */
public final class VolumeFacts {
  public final int partition;
  public final int linuxNumber;
  public final long offset;
  public final long size;
  public final String id;
  public @Nullable String type;
  public String label = "";
  public Map<String, Object> details = Map.of();
  public @Nullable Space space;
  public @Nullable BootCode bootCode;
  public @Nullable String problem;

  private VolumeFacts(Disk disk, @Nullable Partition place) {
    partition = place == null ? 0 : place.number();
    linuxNumber = place == null ? 0 : place.linuxNumber();
    offset = place == null ? 0 : place.start() * disk.sectorSize();
    size = place == null ? disk.sizeInBytes() : place.sectors() * disk.sectorSize();
    id = place == null ? "" : place.id();
  }

  static VolumeFacts read(AttachedDisk disk, ProbedVolume candidate, Settings settings) {
    VolumeFacts info = new VolumeFacts(disk.disk(), candidate.partition());
    if (candidate.driver() == null) {
      info.problem = candidate.problem().getMessage();
      return info;
    }
    info.problem = candidate.objection();
    try (Mount mount = candidate.mount(disk.read(candidate.number()), settings)) {
      Volume volume = mount.volume();
      info.type = volume.type();
      info.details = Collections.unmodifiableMap(new LinkedHashMap<>(volume.details()));
      info.bootCode = volume.bootCode().orElse(null);
      info.label = volume.label();
      info.space = volume.space();
    } catch (IOException e) {
      info.problem = info.problem != null ? info.problem : Failures.coded(e).getMessage();
    }
    return info;
  }
}

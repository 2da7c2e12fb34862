package dev.mintfs.nio.image;

import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.kernel.AttachedDisk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an image holds; {@link ImageInfo} shows it. */
public record Inspection(
    String description,
    PartitionTable.Scheme scheme,
    @Nullable String tableDamage,
    long size,
    int sectorSize,
    List<VolumeFacts> volumes) {
  public static Inspection of(ImageSource source, Settings settings) throws IOException {
    try (AttachedDisk disk = source.attach(settings, true, 0)) {
      ProbedDisk probed = new ProbedDisk(disk, settings);
      List<VolumeFacts> volumes = new ArrayList<>();
      for (ProbedVolume candidate :
          settings.partition > 0
              ? List.of(probed.partition(settings.partition))
              : probed.candidates()) {
        boolean chosen = settings.partition > 0 || probed.candidates().size() == 1;
        boolean unknown = candidate.driver() == null && candidate.foreign() == null;
        volumes.add(
            VolumeFacts.read(
                disk, chosen || unknown ? probed.forNamedDriver(candidate) : candidate, settings));
      }
      boolean partitioned = probed.hasTable() || probed.candidates().get(0).driver() == null;
      return new Inspection(
          disk.container(),
          partitioned ? disk.table().scheme() : PartitionTable.Scheme.NONE,
          partitioned ? disk.table().damage().orElse(null) : null,
          disk.disk().sizeInBytes(),
          disk.disk().sectorSize(),
          volumes);
    }
  }
}

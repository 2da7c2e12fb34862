package dev.mintfs.nio;

import dev.mintfs.hdi.PartitionTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an image holds; {@link ImageInfo} shows it. */
record Inspection(
    String description,
    PartitionTable.Scheme scheme,
    @Nullable String tableDamage,
    long size,
    int sectorSize,
    List<VolumeFacts> volumes) {
  static Inspection of(Origin origin, Settings settings) throws IOException {
    try (AttachedDisk disk = origin.attach(settings, true, 0)) {
      Survey survey = new Survey(disk, settings.drivers());
      List<VolumeFacts> volumes = new ArrayList<>();
      for (Finding finding :
          settings.partition > 0
              ? List.of(survey.partition(settings.partition))
              : survey.findings()) {
        volumes.add(VolumeFacts.read(disk, finding, settings));
      }
      boolean partitioned = survey.hasTable() || survey.findings().get(0).driver() == null;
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

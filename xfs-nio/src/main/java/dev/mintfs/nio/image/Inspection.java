package dev.mintfs.nio.image;

import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an image holds; {@link ImageInfo} shows it. */
public record Inspection(
    String description,
    PartitionTable.Scheme scheme,
    @Nullable String tableDamage,
    @Nullable BootCode bootCode,
    long size,
    int sectorSize,
    List<VolumeFacts> volumes,
    List<ArrayStatus> arrays) {
  public static Inspection of(ImageSource source, Settings settings) throws IOException {
    String objection = source.objectionToSurroundings(settings);
    AttachedDisk attached;
    try {
      attached = source.attach(settings, true, false);
    } catch (MintException refusal) {
      return ofUnassembled(source, settings, refusal);
    }
    try (AttachedDisk disk = attached) {
      ArrayDisk array = disk.array();
      return of(
          disk,
          settings.within(disk),
          array != null ? List.of(array.status()) : arraysOf(source, disk, settings),
          objection);
    }
  }

  private static Inspection ofUnassembled(
      ImageSource source, Settings settings, MintException refusal) throws IOException {
    try (AttachedDisk image = source.attachImage(settings, true)) {
      List<ArrayStatus> arrays = arraysOf(source, image, settings);
      if (arrays.isEmpty()) {
        throw refusal;
      }
      return of(
          image,
          settings.withPartition(image.memberIn(0) != null ? 0 : settings.partition),
          arrays,
          null);
    }
  }

  private static List<ArrayStatus> arraysOf(
      ImageSource source, AttachedDisk image, Settings settings) throws IOException {
    return settings.noArray || image.members().isEmpty()
        ? List.of()
        : ArrayOpening.survey(source, image, settings);
  }

  private static Inspection of(
      AttachedDisk disk, Settings settings, List<ArrayStatus> arrays, @Nullable String objection)
      throws IOException {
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
              disk,
              chosen || unknown
                  ? probed.forNamedDriver(candidate).orObjection(objection)
                  : candidate,
              settings));
    }
    ProbedVolume first = probed.candidates().get(0);
    boolean partitioned = probed.hasTable() || (first.driver() == null && !first.isMember());
    return new Inspection(
        disk.container(),
        partitioned ? disk.table().scheme() : PartitionTable.Scheme.NONE,
        partitioned ? disk.table().damage().orElse(null) : null,
        probed.isPartitioned() ? PartitionTable.bootCode(disk.disk()).orElse(null) : null,
        disk.disk().sizeInBytes(),
        disk.disk().sectorSize(),
        volumes,
        arrays);
  }
}

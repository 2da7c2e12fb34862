package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a driver's check on the volume that the settings choose. */
public final class VolumeCheck {
  private VolumeCheck() {}

  public static void run(ImageSource source, Settings settings, Check check) throws IOException {
    String objection = source.objectionToSurroundings(settings);
    try (AttachedDisk disk = source.attach(settings, true)) {
      run(disk, settings.within(disk), objection, check);
    }
  }

  static void run(AttachedDisk disk, Settings settings, @Nullable String objection, Check check)
      throws IOException {
    ProbedVolume volume =
        new ProbedDisk(disk, settings).choose(settings.partition).orObjection(objection);
    if (volume.objection() != null) {
      check.report(
          new Fault("stale-volume", "disk", volume.objection(), "", Fault.Severity.BLOCKS_REPAIR));
      return;
    }
    if (settings.partition == 0 && volume.partition() != null) {
      checkOthersAreThere(disk, volume.number(), check);
    }
    run(disk, volume, settings, check);
    if (volume.partition() != null && disk.table().damage().isPresent()) {
      checkTable(disk.disk(), disk.table().damage().get(), check);
    }
  }

  /** A volume may be the only one because the others were cut off. */
  private static void checkOthersAreThere(AttachedDisk disk, int chosen, Check check) {
    for (Partition other : disk.table().partitions()) {
      if (other.number() != chosen && other.start() >= disk.disk().sectors()) {
        String problem = "the image ends before partition " + other.number();
        check.report(new Fault("cut-disk", "disk", problem, "", Fault.Severity.BLOCKS_REPAIR));
      }
    }
  }

  /** Only what can be mended is the check's business; opening warns of the rest. */
  private static void checkTable(Disk disk, String damage, Check check) throws IOException {
    try (Overlay trial = new Overlay(disk)) {
      Optional<String> repair = PartitionTable.mend(check.repairing() ? disk : trial);
      if (repair.isPresent()) {
        String done = check.repairing() ? repair.get() : "";
        check.report(new Fault("partition-table", "disk", damage, done, Fault.Severity.HARMLESS));
      }
    }
  }

  static void run(AttachedDisk disk, ProbedVolume volume, Settings settings, Check check)
      throws IOException {
    Xfs driver = Objects.requireNonNull(volume.driver());
    try (HeldDrive drive = disk.hold(volume.number(), !check.repairing(), false)) {
      driver.check(drive.bio(), drive.handTo(driver), settings.options(), check);
    }
  }
}

package dev.mintfs.nio;

import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.Objects;

/** Runs a driver's check on the volume that the settings choose. */
final class Checking {
  private Checking() {}

  static void run(AttachedDisk disk, Settings settings, Check check) throws IOException {
    run(disk, new Survey(disk, settings.drivers()).choose(settings.partition), settings, check);
  }

  static void run(AttachedDisk disk, Finding volume, Settings settings, Check check)
      throws IOException {
    Xfs driver = Objects.requireNonNull(volume.driver());
    try (Drive drive = disk.hold(volume.number(), !check.repairing(), false)) {
      driver.check(drive.bio(), drive.handTo(driver), settings.options(), check);
    }
  }
}

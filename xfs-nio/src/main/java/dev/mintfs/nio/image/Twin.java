package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Mount;
import java.io.IOException;

/** A second mount of a volume, whose changes go to an {@link Overlay} and are thrown away. */
final class Twin implements Mount.Stage {
  private final Disk disk;
  private final ProbedVolume volume;
  private final Settings settings;

  Twin(Disk disk, ProbedVolume volume, Settings settings) {
    this.disk = disk;
    this.volume = volume;
    this.settings = settings.forOwnCheck();
  }

  @Override
  public void play(Mount.Scene scene) throws IOException {
    try (Overlay overlay = new Overlay(disk);
        AttachedDisk attached = settings.attach(overlay, null, true);
        Mount mount = volume.mount(attached.hold(volume.number(), false, false), settings)) {
      scene.run(mount);
    }
  }
}

package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The boot code of the volume that the settings choose or, on a partitioned disk without a chosen
 * partition, of the table.
 *
 * <p>Recognition weighs the very sector that code goes into. So a change is first made on an {@link
 * Overlay}, and refused if the disk would afterwards be taken for anything else.
 */
public final class Booting {
  private final ImageSource source;
  private final Settings given;
  private @Nullable String objection;

  public Booting(ImageSource source, Settings settings) {
    this.source = source;
    this.given = settings;
  }

  public BootCode read() throws IOException {
    try (AttachedDisk disk = source.attach(given, true, false)) {
      return read(disk, given.within(disk));
    }
  }

  /** Installs code, or with null disables what is there, and returns the result. */
  public BootCode change(byte @Nullable [] code) throws IOException {
    if (code != null && code.length == 0) {
      throw new MintException(ErrorCode.EINVAL, "the boot code is empty");
    } else if (given.readOnly) {
      throw new MintException(ErrorCode.EROFS, "the image was opened read-only");
    }
    objection = source.objectionToSurroundings(given);
    try (AttachedDisk disk = source.attach(given, false, false)) {
      if (disk.disk().isReadOnly()) {
        throw new MintException(ErrorCode.EROFS, disk.readOnlyReason());
      }
      Settings settings = given.within(disk);
      BootCode result = rehearse(disk, settings, code);
      apply(disk, settings, code);
      return result;
    }
  }

  private BootCode rehearse(AttachedDisk disk, Settings settings, byte @Nullable [] code)
      throws IOException {
    Settings own = settings.forOwnCheck();
    own.allowDamaged = settings.allowDamaged;
    List<String> before = contents(disk, settings);
    try (Overlay overlay = new Overlay(disk.disk())) {
      try (AttachedDisk twin = own.attach(overlay, null)) {
        apply(twin, own, code);
      }
      try (AttachedDisk twin = own.attach(overlay, null)) {
        if (!contents(twin, own).equals(before)) {
          throw new MintException(
              ErrorCode.EINVAL,
              "with that in its first sector, "
                  + (isTable(disk, settings) ? "the partition table" : "the volume")
                  + " would no longer be recognised as it is now");
        }
        BootCode result = read(twin, own);
        if (code == null
            && result.wouldRun()
            && !BootCode.hasAtariChecksum(read(disk, settings).bytes())) {
          throw new MintException(
              ErrorCode.ENOSYS, "only an Atari's boot code can be disabled, and this is a PC's");
        }
        return result;
      }
    }
  }

  private void apply(AttachedDisk disk, Settings settings, byte @Nullable [] code)
      throws IOException {
    if (isTable(disk, settings)) {
      Optional<String> damage = disk.table().damage();
      if (damage.isPresent() && !settings.allowDamaged) {
        throw new MintException(
            ErrorCode.EROFS,
            "the partition table is damaged: "
                + damage.get()
                + "; write anyway with the option allowDamaged");
      } else if (code == null) {
        PartitionTable.disableBootCode(disk.disk());
      } else {
        PartitionTable.setBootCode(disk.disk(), code);
      }
      return;
    }
    try (Mount mount = ImageSource.mountOn(disk, settings, null, objection)) {
      if (mount.isReadOnly()) {
        throw mount.whyReadOnly();
      }
      Volume volume = mount.volume();
      mount.apply(
          source.location(given),
          code == null ? volume::disableBootCode : () -> volume.setBootCode(code));
    }
  }

  private static BootCode read(AttachedDisk disk, Settings settings) throws IOException {
    if (isTable(disk, settings)) {
      return PartitionTable.bootCode(disk.disk())
          .orElseThrow(() -> unknown("a " + disk.table().scheme() + " table"));
    }
    ProbedVolume chosen = new ProbedDisk(disk, settings).choose(settings.partition);
    try (Mount mount = chosen.mount(disk.read(chosen.number()), settings)) {
      return mount
          .volume()
          .bootCode()
          .orElseThrow(() -> unknown("this " + mount.volume().type() + " volume"));
    }
  }

  private static MintException unknown(String place) {
    return new MintException(ErrorCode.ENOSYS, "boot code is not supported on " + place);
  }

  private static boolean isTable(AttachedDisk disk, Settings settings) throws IOException {
    return settings.partition == 0 && new ProbedDisk(disk, settings).isPartitioned();
  }

  /** Returns what lies where, in a form that can be compared. */
  private static List<String> contents(AttachedDisk disk, Settings settings) throws IOException {
    List<String> lines = new ArrayList<>();
    ProbedDisk probed = new ProbedDisk(disk, settings);
    for (ProbedVolume candidate : probed.candidates()) {
      lines.add(candidate.partition() + " " + candidate.format() + " " + candidate.objection());
      if (candidate.number() == settings.partition) {
        VolumeFacts facts = VolumeFacts.read(disk, probed.forNamedDriver(candidate), settings);
        lines.add(facts.type + " " + (facts.space == null ? 0 : facts.space.totalBytes()));
      }
    }
    return lines;
  }
}

package dev.mintfs.nio.image;

import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.util.List;

/**
 * Tells a member of an array from a former one, whose superblock has outlived a new format or
 * partition table.
 *
 * <p>The witness is a sound volume that the image holds as it is, where the array offers none. It
 * suffices for reading. The superblock may still be true, so nothing is written.
 */
final class LeftOverSuperblock {
  static final String WARNING = "the image has an md superblock, which seems to be left over";
  static final String OBJECTION = WARNING + "; if it is, write with the option noArray";

  private LeftOverSuperblock() {}

  /** Judges an image that is given without other members. */
  static boolean isOn(AttachedDisk image, Settings settings) {
    return holdsSoundVolume(image, settings) && !arrayHoldsOne(image, settings);
  }

  /** Even a harmless fault spoils the witness: the first part of a stripe set looks cut short. */
  static boolean holdsSoundVolume(AttachedDisk image, Settings settings) {
    return holdsVolume(image, settings, true);
  }

  private static boolean holdsVolume(AttachedDisk disk, Settings settings, boolean flawless) {
    Settings plain = settings.withPartition(settings.partition);
    plain.noArray = true;
    try {
      ProbedDisk probed = new ProbedDisk(disk, plain);
      for (ProbedVolume volume :
          plain.partition > 0 ? List.of(probed.partition(plain.partition)) : probed.candidates()) {
        if (volume.reaches(Evidence.PLAUSIBLE)
            && new WriteGate(disk.disk(), volume, plain).passes(flawless)) {
          return true;
        }
      }
      return false;
    } catch (IOException noWitness) {
      return false;
    }
  }

  private static boolean arrayHoldsOne(AttachedDisk image, Settings settings) {
    int outer = image.memberIn(0) != null ? 0 : settings.partition;
    try (ArrayDisk array =
            ArrayDisk.assemble(List.of(new ArrayOpening.Borrowed(image.disk())), outer);
        AttachedDisk attached = settings.forOwnCheck().attach(array, null)) {
      return holdsVolume(attached, settings.withPartition(settings.partition - outer), false);
    } catch (IOException notByItself) {
      return false;
    }
  }
}

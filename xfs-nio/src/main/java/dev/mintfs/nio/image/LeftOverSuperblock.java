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
 * <p>The witness is a sound volume that the image holds as it is, unless the array offers the same.
 * It suffices for reading. The superblock may still be true, so nothing is written.
 */
final class LeftOverSuperblock {
  static final String WARNING =
      "the image has an md superblock, which seems to be left over; if it is not, name the others with the option member";
  static final String OBJECTION =
      "the image has an md superblock; if that is left over, write with the option noArray";

  private static final List<String> AT_THE_END = List.of("0.90", "1.0");

  private LeftOverSuperblock() {}

  /** Judges an image that is given without other members. */
  static boolean isOn(AttachedDisk image, Settings settings) {
    return holdsSoundVolume(image, settings) && !arrayHoldsIt(image, settings);
  }

  /** Even a harmless fault spoils the witness: the first part of a stripe set looks cut short. */
  static boolean holdsSoundVolume(AttachedDisk disk, Settings settings) {
    Settings plain = settings.withPartition(settings.partition);
    plain.noArray = true;
    try {
      ProbedDisk probed = new ProbedDisk(disk, plain);
      for (ProbedVolume volume :
          plain.partition > 0 ? List.of(probed.partition(plain.partition)) : probed.candidates()) {
        if (volume.reaches(Evidence.PLAUSIBLE)
            && new WriteGate(disk.disk(), volume, plain).isFlawless()) {
          return true;
        }
      }
      return false;
    } catch (IOException noWitness) {
      return false;
    }
  }

  /**
   * An array starts where its member does only if the superblock is at the end, and then a volume
   * that was made on the bare member is too large for it.
   */
  private static boolean arrayHoldsIt(AttachedDisk image, Settings settings) {
    int outer = image.memberIn(0) != null ? 0 : settings.partition;
    try (ArrayDisk array =
            ArrayDisk.assemble(List.of(new ArrayOpening.Borrowed(image.disk())), outer);
        AttachedDisk attached = settings.forOwnCheck().attach(array, null)) {
      return AT_THE_END.contains(array.status().version())
          && holdsSoundVolume(attached, settings.withPartition(settings.partition - outer));
    } catch (IOException notByItself) {
      return false;
    }
  }
}

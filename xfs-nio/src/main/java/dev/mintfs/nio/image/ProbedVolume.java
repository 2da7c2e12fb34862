package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the drivers make of a partition or a whole disk.
 *
 * @param partition none for the whole disk
 * @param driver the one with the strongest evidence, if any has some
 * @param foreign the name of a format that we do not read
 * @param isMember whether the place is a member of an array, which {@code foreign} then describes
 * @param failure why a driver could not look
 * @param objection why the volume must be neither written nor repaired, whatever its own state
 */
record ProbedVolume(
    @Nullable Partition partition,
    @Nullable Xfs driver,
    Evidence evidence,
    @Nullable String foreign,
    boolean isMember,
    @Nullable IOException failure,
    @Nullable String objection) {
  int number() {
    return partition == null ? 0 : partition.number();
  }

  boolean reaches(Evidence least) {
    return evidence.compareTo(least) >= 0;
  }

  ProbedVolume withObjection(@Nullable String why) {
    return new ProbedVolume(partition, driver, evidence, foreign, isMember, failure, why);
  }

  /** Adds an objection, if there is one and the volume has none yet. */
  ProbedVolume orObjection(@Nullable String why) {
    return objection == null ? withObjection(why) : this;
  }

  /** Takes hold of the volume's drive, which is write-protected if there is an objection. */
  HeldDrive hold(AttachedDisk disk, boolean readOnly, boolean writeThrough) throws IOException {
    return disk.hold(number(), readOnly, writeThrough, objection);
  }

  /** Returns a word or two for a list of choices. */
  String format() {
    if (driver != null) {
      return driver.name();
    }
    return foreign != null ? foreign : failure != null ? "unreadable" : "unknown";
  }

  /** Returns this, or says why no driver can have the volume. */
  ProbedVolume recognised() throws IOException {
    if (driver != null) {
      return this;
    }
    MintException why = problem();
    throw partition == null
        ? why
        : new MintException(why.code(), "partition " + number() + ": " + why.getMessage(), why);
  }

  MintException problem() {
    if (failure != null) {
      return Failures.coded(failure);
    }
    if (isMember) {
      return new MintException(ErrorCode.EMEDIUMTYPE, "it is a " + foreign);
    }
    return new MintException(
        ErrorCode.EMEDIUMTYPE,
        foreign != null ? "unsupported format: " + foreign : "no known file system was found");
  }

  /** Mounts the volume. The drive is closed with the mount, or at once if there is none. */
  Mount mount(HeldDrive drive, Settings settings) throws IOException {
    try {
      return drive.mount(Objects.requireNonNull(driver), settings.options(), settings.clock());
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, drive);
      if (e instanceof MintException damage
          && (damage.code() == ErrorCode.EFTYPE
              || (damage.code() == ErrorCode.EMEDIUMTYPE && objection != null))
          && !reaches(Evidence.PLAUSIBLE)) {
        String found = objection != null ? objection : "no known file system was found";
        throw new MintException(
            ErrorCode.EMEDIUMTYPE, found + "; if it is " + format() + ", " + e.getMessage(), e);
      }
      throw e;
    }
  }
}

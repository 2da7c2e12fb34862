package dev.mintfs.xfs;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * A file system driver: one on-disk format. Drivers are found by {@link java.util.ServiceLoader}
 * and keep no state outside their volumes.
 *
 * <p>The caller, here called the kernel, checks {@link #bioVersion} and {@link #bioRevision}, gets
 * the DI before a call and frees it afterwards. A DI arrives with logical sectors as large as
 * physical ones. The driver reaches the disk only through {@link Bio}.
 */
public interface Xfs {
  /**
   * Returns the driver's short lower-case name, such as {@code minix}, by which a user can choose
   * it. If the kernel knows the format's signature itself, the name should be how the kernel's word
   * for the format begins, as in {@code ext} or {@code exfat}: see {@link Evidence}.
   */
  String name();

  /** Returns the version of {@link Bio} that the driver was written for. */
  int bioVersion();

  /** Returns the lowest revision of {@link Bio} that the driver runs on. */
  int bioRevision();

  /**
   * Returns the options that the driver reads, each with a line of help. The kernel refuses names
   * that neither it nor any driver knows.
   */
  default Map<String, String> options() {
    return Map.of();
  }

  /**
   * Says how much the drive looks like this format. Writes nothing. Foreign contents and a tiny
   * drive are no error.
   */
  Evidence probe(Bio bio, Di di) throws IOException;

  /**
   * Probes with the user's options, such as a geometry. This is what the kernel calls, and by
   * default it is {@link #probe(Bio, Di)}. The options may be meant for another driver.
   */
  default Evidence probe(Bio bio, Di di, Options options) throws IOException {
    return probe(bio, di);
  }

  /**
   * Returns whether volumes can end within a sector, as those with records of 128 bytes do. The
   * drive then includes an image file's incomplete last sector, filled up with zeros. The file
   * grows only if something else is written there. By default that sector is left out.
   */
  default boolean usesPartialSector() {
    return false;
  }

  /**
   * Opens the volume on the drive. Writes nothing. If the user has named the driver, this is called
   * whatever the probe has said.
   */
  Volume mount(Bio bio, Di di, Options options) throws IOException;

  /** Returns the types that {@link #format} makes; none if the driver cannot format. */
  default List<String> formatTypes() {
    return List.of();
  }

  /**
   * Returns the size in bytes of a drive on which {@link #format}, given the same arguments, makes
   * a volume that holds {@code contents} with little to spare.
   */
  default long sizeFor(String type, Options options, List<PlannedFile> contents)
      throws IOException {
    throw new MintException(ErrorCode.EINVAL, "a " + type + " volume needs a size");
  }

  /**
   * Makes an empty volume on the whole drive, whatever the drive held. Options that cannot be met
   * are refused before anything is written. The kernel syncs afterwards.
   *
   * @param type one of {@link #formatTypes}
   * @param contents what the kernel will put in the root, so that fixed tables can be made large
   *     enough
   */
  default void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    throw new MintException(ErrorCode.ENOSYS, "the " + name() + " driver cannot format");
  }

  /**
   * Reports the faults of a volume that is not mounted, and mends them if {@link Check#repairing}.
   * Otherwise it writes nothing. A repair's writes go to an overlay, in any order. The kernel
   * stores them only if the call returns, and no file that could be read is lost.
   *
   * @throws IOException if the volume cannot be checked at all
   */
  default void check(Bio bio, Di di, Options options, Check check) throws IOException {
    throw new MintException(ErrorCode.ENOSYS, "the " + name() + " driver cannot check");
  }
}

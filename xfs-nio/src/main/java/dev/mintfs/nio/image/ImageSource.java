package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a disk's sectors come from: a file, a caller's disk, or memory that is yet to be taken. */
public record ImageSource(@Nullable Path path, @Nullable Disk disk) {
  public Location location(Settings settings) {
    String name = path != null ? path.toString() : disk != null ? disk.name() : "memory";
    return new Location(name, path, settings.partition, settings.offset, settings.members);
  }

  /** Opens the disk, or the array that it is a member of; read-only if it cannot be written. */
  AttachedDisk attach(Settings settings, boolean readOnly) throws IOException {
    return attach(settings, readOnly, true);
  }

  /** With {@code guess}, a partition's array is taken unasked if the image has no volume. */
  AttachedDisk attach(Settings settings, boolean readOnly, boolean guess) throws IOException {
    AttachedDisk image = attachImage(settings, readOnly);
    try {
      if (settings.noArray) {
        return image;
      }
      if (!image.members().isEmpty() || !settings.members.isEmpty()) {
        return ArrayOpening.over(this, image, settings, readOnly, guess);
      }
      String objection = settings.offset == 0 ? null : objectionToOffset(image, settings);
      return objection == null ? image : forReading(image, settings, readOnly, objection);
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, image);
      throw e;
    }
  }

  /** Returns the image if it is open for reading only, or else opens it so in its place. */
  AttachedDisk forReading(AttachedDisk image, Settings settings, boolean readOnly, String reason)
      throws IOException {
    if (readOnly) {
      return image;
    }
    image.close();
    return attachImage(settings, true).readOnlyBecause(reason);
  }

  /** Says why the offset is only for reading. A member whose bytes make no volume refuses it. */
  private @Nullable String objectionToOffset(AttachedDisk image, Settings settings)
      throws IOException {
    try (AttachedDisk whole =
        path != null ? attachAsItIs(path, settings, true) : attach(settings, true, 0, 0, false)) {
      ArrayMember member = whole.memberAt(settings.offset);
      if (member == null) {
        return null;
      }
      String objection =
          "the offset lies in a "
              + member.description()
              + "; leave it out, or take the bytes as they are with the option noArray";
      if (!member.isMirror() && !LeftOverSuperblock.holdsSoundVolume(image, settings)) {
        throw new MintException(ErrorCode.EINVAL, objection);
      }
      return objection;
    }
  }

  /** Opens the disk, whether it is a member or not. */
  AttachedDisk attachImage(Settings settings, boolean readOnly) throws IOException {
    AttachedDisk whole = attach(settings, readOnly, settings.offset, 0, false);
    try {
      if (settings.partition > 0
          || !anyUsesPartialSector(settings)
          || whole.remainder().length == 0) {
        return whole;
      }
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, whole);
      throw e;
    }
    whole.close();
    return attach(settings, readOnly, settings.offset, 0, isWithPartialSector(settings));
  }

  private static boolean anyUsesPartialSector(Settings settings) {
    for (Xfs driver : settings.drivers()) {
      if (driver.usesPartialSector()) {
        return true;
      }
    }
    return false;
  }

  /** Any other driver would take the padding of a cut image for data. */
  private boolean isWithPartialSector(Settings settings) throws IOException {
    try (AttachedDisk padded = attach(settings, true, settings.offset, 0, true)) {
      ProbedDisk probed = new ProbedDisk(padded, settings);
      Xfs driver = probed.forNamedDriver(probed.candidates().get(0)).driver();
      return !probed.isPartitioned() && driver != null && driver.usesPartialSector();
    }
  }

  /** Opens the disk at any offset, with or without a file's incomplete last sector. */
  AttachedDisk attach(
      Settings settings, boolean readOnly, long offset, long limit, boolean partialSector)
      throws IOException {
    if (path == null) {
      if (disk == null) {
        throw new MintException(ErrorCode.ENOMEDIUM, "an image in memory can only be created");
      }
      return settings.attach(Window.of(disk, offset, limit), null);
    }
    checkNesting(path, settings);
    ImageFile file =
        open(
            ImageFile.at(path)
                .sync(settings.sync)
                .offset(offset)
                .unpackLimit(settings.unpackLimit)
                .partialSector(partialSector),
            path,
            readOnly);
    Disk window;
    try {
      window = Window.of(file, 0, limit);
    } catch (MintException e) {
      Failures.closeAfter(e, file);
      throw e;
    }
    return settings.attach(window, file);
  }

  /**
   * Says why a named driver must not write at the offset. The disk that it is given hides a volume
   * that starts earlier, and with no signature it takes the middle of one for a damaged own.
   */
  @Nullable String objectionToSurroundings(Settings settings) {
    if (settings.driver == null || settings.offset == 0) {
      return null;
    }
    try (AttachedDisk whole = attach(settings, true, 0, 0, false)) {
      String contents = new Occupancy(whole, 0, settings).around(settings.offset);
      return contents == null ? null : "that place holds " + contents;
    } catch (IOException e) {
      return "what lies before the offset cannot be read (" + Failures.coded(e).getMessage() + ")";
    }
  }

  /** Mounts the volume that the settings choose. The disk is closed with the mount. */
  public Mount mount(Settings settings) throws IOException {
    String objection = objectionToSurroundings(settings);
    return mount(attach(settings, settings.readOnly), settings, null, objection);
  }

  /** Mounts the volume that a driver has just made, which needs neither recognition nor a check. */
  public Mount mountNew(Settings settings, Xfs maker) throws IOException {
    if (!settings.members.isEmpty()) {
      return mount(attach(settings, false), settings, maker, null);
    }
    long limit = settings.partition > 0 || settings.size % 512 != 0 ? 0 : settings.size;
    boolean partial = settings.partition == 0 && maker.usesPartialSector();
    return mount(attach(settings, false, settings.offset, limit, partial), settings, maker, null);
  }

  private static Mount mount(
      AttachedDisk attached, Settings given, @Nullable Xfs maker, @Nullable String objection)
      throws IOException {
    try {
      Mount mount = mountOn(attached, given.within(attached), maker, objection);
      mount.drive().ownDisk();
      return mount;
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, attached);
      throw e;
    }
  }

  /** Mounts a volume behind all its guards, on a disk that stays the caller's. */
  static Mount mountOn(
      AttachedDisk attached, Settings settings, @Nullable Xfs maker, @Nullable String objection)
      throws IOException {
    ProbedDisk probed =
        maker == null
            ? new ProbedDisk(attached, settings)
            : new ProbedDisk(attached, List.of(maker), maker, settings.options(), false);
    ProbedVolume candidate = probed.choose(settings.partition).orObjection(objection);
    // Old signatures that the new volume has left in place are no reason to doubt it.
    boolean trusted = settings.allowDamaged || (maker != null && !candidate.reaches(Evidence.WEAK));
    HeldDrive drive =
        (trusted && !settings.readOnly ? candidate.withObjection(null) : candidate)
            .hold(attached, settings.readOnly, settings.writeThrough);
    Mount mount = candidate.mount(drive, settings);
    if (maker == null && !settings.allowDamaged) {
      mount.guardWith(new WriteGate(attached.disk(), candidate, settings));
    }
    if (!mount.isReadOnly()) {
      mount.rehearseOn(new Twin(attached.disk(), candidate, settings));
    }
    // When a journal commits shows in the image.
    if (settings.backgroundWriteBack && settings.epoch == null) {
      mount.syncInBackground();
    }
    return mount;
  }

  /** Says in a line what overwriting the whole image would erase; null if it holds only zeros. */
  public @Nullable String describeContents(Settings settings) throws IOException {
    try (AttachedDisk attached =
        !settings.members.isEmpty()
            ? attach(settings, true)
            : path == null || settings.offset > 0
                ? attachImage(settings, true)
                : attachAsItIs(path, settings, true)) {
      Settings inner = settings.within(attached);
      return new Occupancy(attached, inner.offset, inner).ofDisk();
    }
  }

  /** Opens an image file as it is, without looking into it if it is compressed. */
  static AttachedDisk attachAsItIs(Path path, Settings settings, boolean readOnly)
      throws IOException {
    checkNesting(path, settings);
    ImageFile file = ImageFile.at(path).sync(settings.sync).unpack(false).readOnly(readOnly).open();
    return settings.attach(file, file);
  }

  static ImageFile open(ImageFile.Builder image, Path path, boolean readOnly) throws IOException {
    if (readOnly || !Files.isWritable(path)) {
      return image.readOnly(true).open();
    }
    try {
      return image.open();
    } catch (AccessDeniedException e) {
      return image.readOnly(true).open();
    }
  }

  /** A cache that reads through itself could wait for its own locks. */
  static void checkNesting(Path image, Settings settings) throws MintException {
    for (Path path = image; path instanceof MintPath inner; ) {
      if (inner.mount().drive().cache().equals(settings.sharedCache)) {
        throw new MintException(
            ErrorCode.EINVAL, "an image cannot share a cache with the image that it lies in");
      }
      path = inner.state().location().image();
    }
  }
}

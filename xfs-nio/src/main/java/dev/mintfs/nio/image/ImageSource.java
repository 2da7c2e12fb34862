package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.provider.MintPath;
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
    return new Location(name, path, settings.partition, settings.offset);
  }

  /**
   * Opens the disk, read-only if it cannot be written.
   *
   * @param limit the bytes to use, from the offset; 0 for all
   */
  AttachedDisk attach(Settings settings, boolean readOnly, long limit) throws IOException {
    return attach(settings, readOnly, settings.offset, limit);
  }

  /** Opens the disk that starts at another offset than the settings have. */
  AttachedDisk attach(Settings settings, boolean readOnly, long offset, long limit)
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
            ImageFile.at(path).sync(settings.sync).offset(offset).unpackLimit(settings.unpackLimit),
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
   * Mounts the volume that the settings choose. The disk is closed with the mount.
   *
   * @param guarded whether the volume is checked before its first change
   */
  public Mount mount(Settings settings, long limit, List<Xfs> drivers, boolean guarded)
      throws IOException {
    AttachedDisk attached = attach(settings, settings.readOnly, limit);
    try {
      ProbedVolume candidate = new ProbedDisk(attached, drivers).choose(settings.partition);
      HeldDrive drive =
          (settings.allowDamaged && !settings.readOnly ? candidate.withObjection(null) : candidate)
              .hold(attached, settings.readOnly, settings.writeThrough);
      Mount mount = candidate.mount(drive, settings);
      if (guarded) {
        mount.guardWith(new WriteGate(attached.disk(), candidate, settings));
      }
      drive.ownDisk();
      return mount;
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, attached);
      throw e;
    }
  }

  /** Says in a line what overwriting the whole image would erase; null if it holds only zeros. */
  public @Nullable String describeContents(Settings settings) throws IOException {
    try (AttachedDisk attached =
        path == null || settings.offset > 0
            ? attach(settings, true, 0)
            : attachAsItIs(path, settings, true)) {
      return new Occupancy(attached, settings.offset, settings).ofDisk();
    }
  }

  /** Opens an image file as it is, without looking into it if it is compressed. */
  static AttachedDisk attachAsItIs(Path path, Settings settings, boolean readOnly)
      throws IOException {
    checkNesting(path, settings);
    ImageFile file = ImageFile.at(path).sync(settings.sync).unpack(false).readOnly(readOnly).open();
    return settings.attach(file, file);
  }

  private static ImageFile open(ImageFile.Builder image, Path path, boolean readOnly)
      throws IOException {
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

package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a disk's sectors come from: a file, a caller's disk, or memory that is yet to be taken. */
record Origin(@Nullable Path path, @Nullable Disk disk) {
  Location location(Settings settings) {
    String name = path != null ? path.toString() : disk != null ? disk.name() : "memory";
    return new Location(name, path, settings.partition, settings.offset);
  }

  /**
   * Opens the disk, read-only if it cannot be written.
   *
   * @param limit the bytes to use, from the offset; 0 for all
   */
  AttachedDisk attach(Settings settings, boolean readOnly, long limit) throws IOException {
    if (path == null) {
      if (disk == null) {
        throw new MintException(ErrorCode.ENOMEDIUM, "an image in memory can only be created");
      }
      return AttachedDisk.of(Window.of(disk, settings.offset, limit), null, settings);
    }
    checkNesting(path, settings);
    ImageFile file =
        open(
            ImageFile.at(path)
                .sync(settings.sync)
                .offset(settings.offset)
                .unpackLimit(settings.unpackLimit),
            path,
            readOnly);
    Disk window;
    try {
      window = Window.of(file, 0, limit);
    } catch (MintException e) {
      Failures.closeAfter(e, file);
      throw e;
    }
    return AttachedDisk.of(window, file, settings);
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
      path = inner.getFileSystem().location().image();
    }
  }

  /** A part of a disk. */
  private static final class Window extends ForwardingDisk {
    private final long first;
    private final long sectors;

    private Window(Disk disk, long first, long sectors) {
      super(disk);
      this.first = first;
      this.sectors = sectors;
    }

    static Disk of(Disk disk, long offset, long limit) throws MintException {
      if (offset == 0 && limit == 0) {
        return disk;
      }
      int sector = disk.sectorSize();
      if (offset % sector != 0 || limit % sector != 0) {
        throw new MintException(
            ErrorCode.EINVAL, "offset and size must be multiples of " + sector + " bytes");
      }
      long rest = disk.sizeInBytes() - offset;
      if (rest < limit) {
        throw new MintException(
            ErrorCode.EINVAL, "the disk has only " + Sizes.format(disk.sizeInBytes()));
      }
      return new Window(disk, offset / sector, (limit == 0 ? rest : limit) / sector);
    }

    @Override
    public long sectors() {
      return sectors;
    }

    @Override
    public void read(long sector, ByteBuffer buffer) throws IOException {
      super.read(first + sector, buffer);
    }

    @Override
    public void write(long sector, ByteBuffer buffer) throws IOException {
      super.write(first + sector, buffer);
    }
  }
}

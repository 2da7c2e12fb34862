package dev.mintfs.hdi;

import dev.mintfs.hdi.host.StoreDisk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.SwappedDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A disk in a file of any provider, or on a block device. Compression, container, byte order and
 * sector size are recognised by content.
 *
 * <pre>{@code
 * try (ImageFile floppy = ImageFile.at(Path.of("demo.msa")).readOnly(true).open()) {
 *   ImageFile.at(Path.of("demo.st")).createFrom(floppy);
 * }
 * }</pre>
 *
 * <p>An image has one writer at a time, in this process or any other. On POSIX systems the lock
 * against other processes is lost if this one closes the file through any other API meanwhile.
 *
 * <p>A reader keeps no writer out. Once the file has been written to, its reads fail with {@link
 * dev.mintfs.xhdi.XhdiError#MEDIUM_CHANGED}, so that all it has read is of one state.
 *
 * <p>Writes to a raw image go straight to the operating system. An .msa file is replaced as a
 * whole, atomically and only if it has changed, by {@link #force} and {@link #close}.
 */
public final class ImageFile extends ForwardingDisk {
  /** The most bytes that a compressed image may unpack to, unless the builder is told otherwise. */
  public static final long DEFAULT_UNPACK_LIMIT = 4L << 30;

  private final StoreDisk stored;
  private final Container container;
  private final Packing packing;
  private final boolean byteSwapped;
  private final @Nullable String readOnlyReason;

  ImageFile(
      StoreDisk disk,
      Container container,
      Packing packing,
      boolean byteSwapped,
      @Nullable String readOnlyReason) {
    super(byteSwapped ? new SwappedDisk(disk) : disk);
    this.stored = disk;
    this.container = container;
    this.packing = packing;
    this.byteSwapped = byteSwapped;
    this.readOnlyReason = readOnlyReason;
  }

  /** Starts to open or create the image at a path. */
  public static Builder at(Path path) {
    return new Builder(path);
  }

  /** Returns how the file holds its sectors. */
  public Container container() {
    return container;
  }

  /** Returns the compression around the container. */
  public Packing packing() {
    return packing;
  }

  /** Returns whether the file has the bytes of each word exchanged. Transfers undo that. */
  public boolean isByteSwapped() {
    return byteSwapped;
  }

  /**
   * Says why the image cannot be written whatever was asked for: it is compressed, damaged, or in a
   * container that is only read.
   */
  public Optional<String> readOnlyReason() {
    return Optional.ofNullable(readOnlyReason);
  }

  /** Describes the file in a few words, such as {@code raw, byte-swapped} or {@code MSA in zip}. */
  public String description() {
    return (container == Container.RAW ? "raw" : nameOf(container))
        + (packing == Packing.NONE ? "" : " in " + packing.name().toLowerCase(Locale.ROOT))
        + (byteSwapped ? ", byte-swapped" : "");
  }

  private static String nameOf(Container container) {
    return switch (container) {
      case QCOW2 -> "qcow2";
      case FIXED_VHD -> "fixed VHD";
      case ESP32 -> "ESP32 wear-levelled";
      default -> container.name();
    };
  }

  /**
   * Returns the first sector from this one on that may hold anything but zeros, judging by the
   * holes of a sparse file or the tables of its container alone. That takes a few milliseconds.
   * Where the host does not tell, it is this sector.
   */
  @Override
  public long skipHole(long sector) throws IOException {
    return stored.skipHole(sector);
  }

  /** Returns the bytes after the last whole sector, which are no part of the disk. */
  public byte[] remainder() throws IOException {
    return stored.remainder();
  }

  /**
   * Returns the bytes that a {@linkplain Builder#partialSector partial sector} lacks in the file.
   */
  public int padding() {
    return stored.padding();
  }

  /**
   * Shortens a file that has grown, so that it has this much {@link #padding} again. Nothing
   * happens if that would cut off anything but zeros of the last sector.
   */
  public void restorePadding(int bytes) throws IOException {
    stored.restorePadding(bytes);
  }

  /** Gives a new image its contents. */
  @FunctionalInterface
  public interface Filler {
    /** Writes to an image of zeros, which it may close. */
    void fill(ImageFile draft) throws IOException;
  }

  /** The settings for one image. */
  public static final class Builder {
    final Path path;
    boolean readOnly;
    boolean sync;
    long offset;

    /** Zero until it is set. */
    int sectorSize;

    boolean unpack = true;
    long unpackLimit = DEFAULT_UNPACK_LIMIT;
    @Nullable Boolean byteSwapped;
    @Nullable Container container;
    boolean replace;
    boolean partialSector;

    private Builder(Path path) {
      this.path = path;
    }

    /** Opens the image for reading only, which takes no lock and is possible beside a writer. */
    public Builder readOnly(boolean readOnly) {
      this.readOnly = readOnly;
      return this;
    }

    /** Makes every flush a force, so that order survives a power cut. Always so on a device. */
    public Builder sync(boolean sync) {
      this.sync = sync;
      return this;
    }

    /** Opens the disk that starts this many bytes into the file's unpacked contents. */
    public Builder offset(long bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException("an offset cannot be negative: " + bytes);
      }
      this.offset = bytes;
      return this;
    }

    /** Sets the sector size, 512 to 4096, in place of what the table or the device points to. */
    public Builder sectorSize(int bytes) {
      this.sectorSize = Sectors.checkSize(bytes);
      return this;
    }

    /**
     * Has an incomplete last sector count, filled up with zeros. The file grows only if something
     * else is written there. A new raw file can then have any size.
     */
    public Builder partialSector(boolean partialSector) {
      this.partialSector = partialSector;
      return this;
    }

    /** Says whether to look into compressed files and .zip archives, which is the default. */
    public Builder unpack(boolean unpack) {
      this.unpack = unpack;
      return this;
    }

    /** Sets the most bytes that a compressed file may unpack to, in a sparse temporary file. */
    public Builder unpackLimit(long bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException("a limit cannot be negative: " + bytes);
      }
      this.unpackLimit = bytes;
      return this;
    }

    /**
     * Says whether the file has the bytes of each word exchanged. Otherwise an existing file is
     * examined, and a new one is plain.
     */
    public Builder byteSwapped(boolean byteSwapped) {
      this.byteSwapped = byteSwapped;
      return this;
    }

    /**
     * Sets the container of a new file. Otherwise it is MSA if the name ends in .msa, or raw. A
     * qcow2 or VHD file is read-only once it is made, so give it its contents from a disk or a
     * filler.
     */
    public Builder container(Container container) {
      this.container = container;
      return this;
    }

    /** Lets a new file replace an old one, atomically and with the old one's owner and mode. */
    public Builder replace(boolean replace) {
      this.replace = replace;
      return this;
    }

    /**
     * Opens an existing image. A compressed or damaged one opens {@linkplain #readOnlyReason
     * read-only}. By default an incomplete last sector is left out.
     *
     * @throws java.nio.file.FileSystemException if it is to be written and already has a writer, or
     *     is a device that another program has claimed
     */
    public ImageFile open() throws IOException {
      return new ImageOpener(this).open();
    }

    /**
     * Creates an image of zeros, sparse where the host allows, and opens it for writing.
     *
     * @throws IllegalArgumentException unless {@code bytes} is a whole number of sectors
     * @throws java.nio.file.FileAlreadyExistsException if there is a file that may not be replaced
     */
    public ImageFile create(long bytes) throws IOException {
      return new ImageCreator(this).create(bytes);
    }

    /**
     * Creates an image and has it filled before it gets its name, so that it appears complete or
     * not at all. A file that it replaces is kept from other writers meanwhile.
     *
     * @throws IllegalArgumentException unless {@code bytes} is a whole number of sectors
     * @throws java.nio.file.FileAlreadyExistsException if there is a file that may not be replaced
     */
    public void create(long bytes, Filler filler) throws IOException {
      new ImageCreator(this).create(bytes, filler);
    }

    /**
     * Creates an image with the contents of a disk, which stays open. The file appears complete or
     * not at all, and may replace the one that the disk was opened read-only from.
     *
     * @throws java.nio.file.FileAlreadyExistsException if there is a file that may not be replaced
     */
    public void createFrom(Disk source) throws IOException {
      new ImageCreator(this).copy(source);
    }
  }
}

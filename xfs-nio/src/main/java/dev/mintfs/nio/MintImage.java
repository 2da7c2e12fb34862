package dev.mintfs.nio;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.Policy;
import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.copy.Owner;
import dev.mintfs.nio.image.Booting;
import dev.mintfs.nio.image.FaultList;
import dev.mintfs.nio.image.Formatting;
import dev.mintfs.nio.image.ImageSource;
import dev.mintfs.nio.image.Inspection;
import dev.mintfs.nio.image.Repair;
import dev.mintfs.nio.image.Settings;
import dev.mintfs.nio.image.VolumeCheck;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.provider.ImageUris;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.CodePages;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Opens, creates, checks and inspects a disk image.
 *
 * <pre>{@code
 * try (MintFileSystem fs = MintImage.at(Path.of("disk.st")).type("tos").size(720 << 10).create()) {
 *   Files.writeString(fs.getPath("/README.TXT"), "Hello");
 * }
 * }</pre>
 *
 * <p>Each setting changes and returns this builder, which can be used again but not by two threads
 * at once. A failure is a {@link FileSystemException} that names the image and has a {@link
 * MintException} as its cause.
 */
public final class MintImage {
  private final ImageSource source;
  private final Settings settings = new Settings();

  private MintImage(ImageSource source) {
    this.source = source;
  }

  /** Starts with an image file or block device, on any file system. */
  public static MintImage at(Path image) {
    return new MintImage(new ImageSource(Objects.requireNonNull(image), null));
  }

  /** Starts with a disk that stays the caller's: it is never closed. */
  public static MintImage on(Disk disk) {
    return new MintImage(new ImageSource(null, Objects.requireNonNull(disk)));
  }

  /** Starts with an image that {@link #create} makes in memory, and that ends when it is closed. */
  public static MintImage inMemory() {
    return new MintImage(new ImageSource(null, null));
  }

  /** Returns the drivers that a class loader offers. One hides a parent's of the same name. */
  public static List<Xfs> installedDrivers(ClassLoader loader) {
    return Settings.installedDrivers(loader);
  }

  /** Chooses a partition, from 1. With 0, the default, the image must hold one volume. */
  public MintImage partition(int number) {
    settings.partition = (int) notNegative("partition", number);
    return this;
  }

  /** Sets the bytes before the disk, for one that lies inside another file. */
  public MintImage offset(long bytes) {
    settings.offset = notNegative("offset", bytes);
    return this;
  }

  /**
   * Adds another member of the md array that the image, or its chosen partition, belongs to: a file
   * or device that is the member or has it in a partition. The order does not matter.
   */
  public MintImage member(Path file) {
    List<Path> members = new ArrayList<>(settings.members);
    members.add(file);
    settings.members = List.copyOf(members);
    return this;
  }

  /** Takes the image as it is, although it bears the superblock of an array, such as an old one. */
  public MintImage noArray(boolean noArray) {
    settings.noArray = noArray;
    return this;
  }

  /**
   * Sets who is told what is amiss with an array: on opening, and on closing if that has changed.
   */
  public MintImage onArrayWarning(Consumer<String> listener) {
    settings.arrayWarnings = Objects.requireNonNull(listener);
    return this;
  }

  /** Sets the most bytes that a compressed image may unpack to; 4 GiB by default. */
  public MintImage unpackLimit(long bytes) {
    settings.unpackLimit = notNegative("unpack limit", bytes);
    return this;
  }

  /** Forbids changes. Otherwise the volume is writable if the image and the format are. */
  public MintImage readOnly(boolean readOnly) {
    settings.readOnly = readOnly;
    return this;
  }

  /** Has every change written before its call returns. By default changes wait in the cache. */
  public MintImage writeThrough(boolean writeThrough) {
    settings.writeThrough = writeThrough;
    return this;
  }

  /** Has every flush of an image file wait for the hardware, so that it survives a power cut. */
  public MintImage sync(boolean sync) {
    settings.sync = sync;
    return this;
  }

  /**
   * Allows changes to a volume although it has a fault that they could make worse, and to an array
   * that is both dirty and degraded.
   */
  public MintImage allowDamaged(boolean allowDamaged) {
    settings.allowDamaged = allowDamaged;
    return this;
  }

  /**
   * Sets whether a format without owners and modes gets the {@code owner} and {@code posix} views,
   * as it does by default. Files then belong to the user and have mode 755, or 555 if read-only.
   */
  public MintImage emulatePosix(boolean emulatePosix) {
    settings.emulatePosix = emulatePosix;
    return this;
  }

  /** Has a repair stored although it loses or alters files that could be read. */
  public MintImage allowLoss(boolean allowLoss) {
    settings.allowLoss = allowLoss;
    return this;
  }

  /** Has a repair only report what it would do. */
  public MintImage dryRun(boolean dryRun) {
    settings.dryRun = dryRun;
    return this;
  }

  /**
   * Keeps the file with which {@link #undo} takes a repair back. By default it is there only while
   * the repair is being stored.
   */
  public MintImage keepUndo(boolean keepUndo) {
    settings.keepUndo = keepUndo;
    return this;
  }

  /**
   * Names the undo file, which is then kept. By default it lies beside the image, or else in {@code
   * ~/.local/state/mintfs}; a disk that is no file of the host has none.
   */
  public MintImage undoFile(Path file) {
    settings.undoFile = Objects.requireNonNull(file);
    return this;
  }

  /** Sets the most bytes that the cache takes; 32 MiB by default. */
  public MintImage cacheSize(long bytes) {
    settings.cacheSize = notNegative("cache size", bytes);
    return this;
  }

  /** Chooses which blocks the cache keeps. */
  public MintImage cachePolicy(Policy policy) {
    settings.cachePolicy = Objects.requireNonNull(policy);
    return this;
  }

  /** Has the cache present an older revision of {@link Bio}, to test a driver on it. */
  public MintImage bioRevision(int revision) {
    settings.bioRevision = revision;
    return this;
  }

  /**
   * Sets whether the cache reads ahead. By default it does on a {@linkplain #on disk}, and leaves
   * that and the caching of files' contents to the host for an image {@linkplain #at file}.
   */
  public MintImage readAhead(boolean readAhead) {
    settings.readAhead = readAhead;
    return this;
  }

  /** Sets where reading ahead happens. {@code Runnable::run} makes it repeatable. */
  public MintImage readAheadExecutor(Executor executor) {
    settings.readAheadExecutor = Objects.requireNonNull(executor);
    return this;
  }

  /**
   * Sets whether the cache writes changes in the background, as it does by default. Without this
   * and {@link #readAhead}, the same calls always cause the same transfers.
   */
  public MintImage backgroundWriteBack(boolean backgroundWriteBack) {
    settings.backgroundWriteBack = backgroundWriteBack;
    return this;
  }

  /**
   * Uses a cache together with other file systems. The other settings of the cache do not apply.
   */
  public MintImage cache(SharedCache cache) {
    settings.sharedCache = cache.pool();
    return this;
  }

  /** Sets the character set of names, as {@link CodePages#forName} takes it. */
  public MintImage codepage(String name) {
    return option(Settings.CODEPAGE, name);
  }

  /** Sets the zone of a format that stores local times; by default the clock's. */
  public MintImage timezone(ZoneId zone) {
    settings.zone = Objects.requireNonNull(zone);
    return this;
  }

  /** Sets the clock that dates changes; by default the system's. */
  public MintImage clock(Clock clock) {
    settings.clock = Objects.requireNonNull(clock);
    return this;
  }

  /**
   * Makes the image's bytes the same on every run and host. The clock stands at this time, in UTC
   * unless a {@link #timezone} is set. Files taken {@link #from} a directory get owner 0, and this
   * time if theirs is later; those from a tar file keep their owners.
   */
  public MintImage sourceDateEpoch(Instant epoch) {
    settings.epoch = Objects.requireNonNull(epoch);
    return this;
  }

  /**
   * Sets one of a driver's {@link Xfs#options}. A name that no driver knows is refused, and for a
   * new volume so is one that its own driver does not know.
   */
  public MintImage option(String name, String value) {
    settings.options.put(name, Objects.requireNonNull(value));
    return this;
  }

  /** Uses these drivers and no others. */
  public MintImage drivers(Xfs... drivers) {
    settings.drivers = List.of(drivers);
    return this;
  }

  /** Uses the drivers that this class loader offers; by default, that of mintfs itself. */
  public MintImage drivers(ClassLoader loader) {
    settings.drivers = installedDrivers(loader);
    return this;
  }

  /**
   * Gives the volume to the driver of this {@linkplain Xfs#name name}, without recognition, as a
   * format without a signature needs. What looks like another format, or lies at an {@link #offset}
   * inside another volume, is never repaired, and written only with {@link #allowDamaged}.
   */
  public MintImage driver(String name) {
    settings.driver = Objects.requireNonNull(name);
    return this;
  }

  /** Sets the format of a new volume: one of a driver's {@link Xfs#formatTypes}. */
  public MintImage type(String type) {
    settings.type = Objects.requireNonNull(type);
    return this;
  }

  /**
   * Sets the bytes of a new volume. By default it fills its partition, disk or existing file. A new
   * file, and one that is overwritten {@link #from} a directory, gets a size that fits.
   */
  public MintImage size(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("the size cannot be " + bytes);
    }
    settings.size = bytes;
    return this;
  }

  /** Sets the label of a new volume. */
  public MintImage label(String label) {
    return option(Settings.LABEL, label);
  }

  /** Lets a new volume overwrite data: anything but zeros, or the free space of another volume. */
  public MintImage force(boolean force) {
    settings.force = force;
    return this;
  }

  /**
   * Fills a new volume with what a host directory or a tar file holds, as {@link TreeCopy} would.
   */
  public MintImage from(Path directoryOrTar) {
    settings.from = Objects.requireNonNull(directoryOrTar);
    settings.fromTar = null;
    return this;
  }

  /**
   * Fills the next new volume from a tar file in a stream, which is read to its end and left open.
   */
  public MintImage fromTar(InputStream tar) {
    settings.fromTar = Objects.requireNonNull(tar);
    settings.from = null;
    return this;
  }

  /** Gives all that a new volume is filled with to this user and group, if it has owners. */
  public MintImage owner(int uid, int gid) {
    settings.owner = new Owner(uid, gid);
    return this;
  }

  /** Sets who follows the copy {@link #from} a directory. */
  public MintImage listener(CopyListener listener) {
    settings.listener = Objects.requireNonNull(listener);
    return this;
  }

  /**
   * Opens the volume. Nothing is written until something is changed. The first change has the
   * volume checked, and is refused with {@code EROFS} if it could make a fault worse.
   */
  public MintFileSystem open() throws IOException {
    try {
      settings.checkOptions();
      return open(source.mount(settings));
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Makes a new volume of the given {@link #type}. If that fails, no new file is left, and an image
   * file that was to be overwritten as a whole is unchanged.
   */
  public void format() throws IOException {
    try {
      settings.checkOptions();
      new Formatting(settings).run(source);
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /** Makes a new volume as {@link #format} does, and opens it. */
  public MintFileSystem create() throws IOException {
    try {
      settings.checkOptions();
      Formatting formatting = new Formatting(settings);
      ImageSource made = formatting.run(source);
      return open(made.mountNew(settings, formatting.driver()));
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /** Returns the volume's faults. Nothing is written. */
  public List<Fault> check() throws IOException {
    FaultList faults = new FaultList(false, fraction -> {});
    check(faults);
    return faults.toList();
  }

  /**
   * Mends the volume as {@link #repair(DoubleConsumer)} does, and returns its faults with what was
   * done about each. If the repair was refused, a last one of the kind {@code repair-refused} says
   * why.
   */
  public List<Fault> repair() throws IOException {
    return repair(fraction -> {}).faultsWithRefusal();
  }

  /**
   * Mends the volume as far as possible, in one transaction. Nothing is written unless every file
   * that could be read before still can, with the same bytes, under some name.
   *
   * @param progress is told how far the work has come, from 0 to 1
   */
  public RepairReport repair(DoubleConsumer progress) throws IOException {
    try {
      settings.checkOptions();
      return new RepairReport(new Repair(source, settings).run(progress));
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /** Checks the volume, with faults reported as they come, or repairs it and then reports them. */
  public void check(Check check) throws IOException {
    if (check.repairing()) {
      long steps = 1000;
      RepairReport report = repair(fraction -> check.progress((long) (fraction * steps), steps));
      report.faultsWithRefusal().forEach(check::report);
      return;
    }
    try {
      settings.checkOptions();
      VolumeCheck.run(source, settings, check);
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Takes the last repair back, also one that was cut off, and removes its undo file. Fails with
   * {@code ENOENT} if there is none, and with {@code ECHMEDIA} if the image has changed since.
   */
  public void undo() throws IOException {
    try {
      new Repair(source, settings).undo();
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Returns the boot sector or block of the volume or, on a partitioned disk where no {@link
   * #partition} is chosen, the sector with the table. Nothing is written.
   */
  public BootCode bootCode() throws IOException {
    try {
      settings.checkOptions();
      return new Booting(source, settings).read();
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Installs code in the place that {@link #bootCode} shows, and returns what is there now. The
   * volume's parameters or the table stay, and an Atari's sector is made executable. Code that does
   * not fit, or would have the disk taken for something else, is refused and changes nothing.
   *
   * @param code a whole boot sector or block, or the start of one
   */
  public BootCode installBootCode(byte[] code) throws IOException {
    return changeBootCode(code.clone());
  }

  /** Clears the checksum by which an Atari would run the {@link #bootCode}, and returns that. */
  public BootCode disableBootCode() throws IOException {
    return changeBootCode(null);
  }

  private BootCode changeBootCode(byte @Nullable [] code) throws IOException {
    try {
      settings.checkOptions();
      return new Booting(source, settings).change(code);
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Says what the image holds. Nothing is written.
   *
   * @throws IOException if the image cannot be opened, but not for a volume that cannot be read
   */
  public ImageInfo inspect() throws IOException {
    try {
      settings.checkOptions();
      return new ImageInfo(Inspection.of(source, settings));
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  /**
   * Says in a line what overwriting the whole image would erase; empty if it holds only zeros. A
   * compressed file is not looked into. Nothing is written.
   */
  public Optional<String> describeContents() throws IOException {
    try {
      return Optional.ofNullable(source.describeContents(settings));
    } catch (IOException e) {
      throw blamed(e);
    }
  }

  Settings settings() {
    return settings;
  }

  private MintFileSystem open(Mount mount) {
    MintFileSystem fileSystem =
        new MintFileSystem(mount, source.location(settings), settings.emulatePosix);
    ImageUris.remember(fileSystem.state());
    return fileSystem;
  }

  private IOException blamed(IOException failure) {
    return failure instanceof InterruptedIOException
        ? failure
        : Failures.of(source.location(settings), failure);
  }

  private static long notNegative(String what, long value) {
    if (value < 0) {
      throw new IllegalArgumentException("the " + what + " cannot be " + value);
    }
    return value;
  }
}

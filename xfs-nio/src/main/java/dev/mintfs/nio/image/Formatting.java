package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.nio.copy.HostTree;
import dev.mintfs.nio.copy.ScannedFile;
import dev.mintfs.nio.copy.TarImport;
import dev.mintfs.nio.copy.TreeCopier;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.tar.TarSource;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The making of one volume.
 *
 * <p>A new image file, and one that holds data, is not formatted where it lies. It is made beside
 * its place and renamed, so that a failure costs nothing and no old bytes stay in the free space.
 * Only a container that cannot be made anew is formatted in place.
 */
public final class Formatting {
  private final Settings settings;
  private final String type;
  private final Xfs driver;
  private final HostTree host;
  private final Overwriting overwriting;
  private List<ScannedFile> files = List.of();
  private @Nullable TarImport tar;
  private List<PlannedFile> plan = List.of();

  /** Whether the disk was made here. A search for data has bounds, so it proves nothing. */
  private boolean blankDrive;

  public Formatting(Settings settings) throws MintException {
    this.settings = settings;
    this.type = settings.type == null ? "" : settings.type.toLowerCase(Locale.ROOT);
    Xfs named = settings.namedDriver();
    this.driver = driverFor(type, named == null ? settings.drivers() : List.of(named));
    this.host = new HostTree(true, settings.epoch, settings.owner);
    this.overwriting = new Overwriting(settings);
    if (settings.readOnly) {
      throw new MintException(ErrorCode.EROFS, "a read-only image cannot be formatted");
    }
    for (String name : settings.options.keySet()) {
      if (!name.equals(Settings.CODEPAGE) && !driver.options().containsKey(name)) {
        throw new MintException(
            ErrorCode.EINVAL, type + " does not take the option '" + name + "'");
      }
    }
  }

  public Xfs driver() {
    return driver;
  }

  /** Makes the volume, and returns where it is. */
  public ImageSource run(ImageSource source) throws IOException {
    if (settings.members.isEmpty()) {
      return run(source, source.location(settings));
    }
    try (AttachedDisk array = source.attach(settings, false)) {
      if (array.disk().isReadOnly()) {
        throw new MintException(ErrorCode.EROFS, array.readOnlyReason());
      }
      new Formatting(settings.within(array))
          .run(new ImageSource(null, array.disk()), source.location(settings));
    }
    return source;
  }

  private ImageSource run(ImageSource source, Location location) throws IOException {
    try (TarImport opened = openTar(location)) {
      tar = opened;
      if (opened != null) {
        plan =
            opened.plan(
                trialCapabilities(), settings.size > 0 ? Long.MAX_VALUE : settings.unpackLimit);
      } else if (settings.from != null) {
        readSources(settings.from, location.fileKeys());
      }
      return place(source, location);
    }
  }

  private @Nullable TarImport openTar(Location location) throws IOException {
    TarSource source;
    if (settings.fromTar != null) {
      source = TarSource.of(settings.fromTar, settings.unpackLimit);
    } else if (settings.from != null && !Files.isDirectory(settings.from)) {
      source = TarImport.open(settings.from, location, settings.unpackLimit);
    } else {
      return null;
    }
    return new TarImport(source, settings.listener, settings.epoch, settings.owner, false);
  }

  private ImageSource place(ImageSource source, Location location) throws IOException {
    Path path = source.path();
    if (path == null && source.disk() == null) {
      ImageSource memory = new ImageSource(null, new MemoryDisk(inWholeSectors(chooseSize(0))));
      blankDrive = true;
      inPlace(memory, location);
      return memory;
    }
    if (path == null || settings.partition > 0 || settings.offset > 0) {
      inPlace(source, location);
    } else if (Files.notExists(path)) {
      newFile(path, source);
    } else if (Files.isRegularFile(path)) {
      overFile(path, source);
    } else {
      inPlace(source, location);
    }
    return source;
  }

  private static Xfs driverFor(String type, List<Xfs> drivers) throws MintException {
    List<String> types = new ArrayList<>();
    for (Xfs driver : drivers) {
      if (driver.formatTypes().contains(type)) {
        return driver;
      }
      types.addAll(driver.formatTypes());
    }
    throw new MintException(
        ErrorCode.EINVAL,
        (type.isEmpty() ? "a new volume needs a type" : "unknown type '" + type + "'")
            + "; the types are "
            + String.join(", ", types));
  }

  private void readSources(Path from, Set<Object> imageKeys) throws IOException {
    host.leaveOut(imageKeys);
    // The trial takes time, so it waits until a name or a link needs its answer.
    try {
      scan(from);
    } catch (FileSystemException e) {
      if (MintException.codeOf(e).orElse(null) != ErrorCode.EILSEQ
          || !trialCapabilities().has(Feature.POSIX_ATTRIBUTES)) {
        throw e;
      }
      host.anyBytes(true);
      scan(from);
    }
    if (hasSymlinks(plan)) {
      Capabilities capabilities = trialCapabilities();
      host.anyBytes(capabilities.has(Feature.POSIX_ATTRIBUTES));
      if (!capabilities.has(Feature.SYMLINKS)) {
        plan = host.plan(files, true);
      }
    }
  }

  private void scan(Path from) throws IOException {
    files = host.contents(from);
    plan = host.plan(files, false);
  }

  private static boolean hasSymlinks(List<PlannedFile> files) {
    for (PlannedFile file : files) {
      if (file.type() == NodeType.SYMLINK || hasSymlinks(file.children())) {
        return true;
      }
    }
    return false;
  }

  /** Only a mounted volume tells its features, so this makes an empty one in memory. */
  private Capabilities trialCapabilities() throws IOException {
    long size;
    try {
      size = driver.sizeFor(type, settings.options(), List.of());
    } catch (MintException e) {
      // The plan then only sizes tables, and a link takes one entry either way.
      return Capabilities.of(Feature.SYMLINKS, Feature.HOLES);
    }
    try (AttachedDisk disk = settings.attach(new MemoryDisk(inWholeSectors(size)), null);
        Mount mount = format(disk.hold(0, false, false), settings.options(), List.of())) {
      return mount.volume().capabilities();
    }
  }

  private static long inWholeSectors(long bytes) {
    return bytes + Math.floorMod(-bytes, 512);
  }

  private long chooseSize(long present) throws IOException {
    if (settings.size % 512 != 0 && !driver.usesPartialSector()) {
      throw new MintException(ErrorCode.EINVAL, "the size must be a multiple of 512 bytes");
    }
    if (settings.size > 0) {
      return settings.size;
    }
    return present > 0 ? present : driver.sizeFor(type, settings.options(), plan);
  }

  private void inPlace(ImageSource source, Location location) throws IOException {
    long size = driver.usesPartialSector() ? inWholeSectors(settings.size) : settings.size;
    long limit = settings.partition > 0 ? 0 : size;
    boolean partial = settings.partition == 0 && driver.usesPartialSector();
    if (settings.partition == 0 && settings.offset > 0) {
      try (AttachedDisk whole = source.attach(settings, true, 0, 0, false)) {
        limit = overwriting.checkOffset(whole);
      }
    }
    try (AttachedDisk disk = source.attach(settings, false, settings.offset, limit, partial)) {
      if (settings.partition > 0) {
        overwriting.checkPartition(disk);
      } else {
        overwriting.checkDisk(disk);
      }
      rehearse(disk, location);
      build(disk, location);
    }
    if (settings.force && (settings.partition > 0 || settings.offset == 0)) {
      eraseSuperblocks(source);
    }
  }

  /** One that a volume has left in place would have it taken for a member of an array. */
  private void eraseSuperblocks(ImageSource source) throws IOException {
    try (AttachedDisk attached = source.attach(settings, false, settings.offset, 0, false)) {
      Disk disk = attached.disk();
      List<Partition> listed = attached.table().partitions();
      if (settings.partition == 0) {
        ArrayMember.erase(disk);
      } else if (settings.partition <= listed.size()) {
        ArrayMember.erase(listed.get(settings.partition - 1).on(disk));
      }
    }
  }

  private void overFile(Path path, ImageSource source) throws IOException {
    Path real = path.toRealPath();
    long size;
    try (AttachedDisk old = ImageSource.attachAsItIs(real, settings, false)) {
      if (old.isInReadOnlyContainer()) {
        // A raw file would take its place, and its snapshots would be gone.
        throw new MintException(ErrorCode.EROFS, old.readOnlyReason());
      }
      overwriting.checkDisk(old);
      long present = old.disk().sizeInBytes();
      boolean whole = present == Files.size(real);
      boolean blank =
          whole && (!settings.force || new DataSearch(old, present).next(0) == DataSearch.NONE);
      long usable = driver.usesPartialSector() ? present + old.remainder().length : present;
      size = chooseSize(blank || (settings.from == null && tar == null) ? usable : 0);
      boolean kept = old.hasFixedContainer() && (settings.size == 0 || size == present);
      if (kept || (blank && size == present)) {
        rehearse(old, source.location(settings));
        build(old, source.location(settings));
        return;
      }
      if (old.isFixedVhd()) {
        throw new MintException(
            ErrorCode.EINVAL, "a fixed VHD keeps its size, which is " + present + " bytes");
      }
    }
    ImageFile.at(real)
        .replace(true)
        .sync(settings.sync)
        .partialSector(driver.usesPartialSector())
        .create(
            size,
            draft -> {
              // Another writer may have come and gone before this one had the lock again.
              if (!settings.force) {
                try (AttachedDisk old = ImageSource.attachAsItIs(real, settings, true)) {
                  overwriting.checkDisk(old);
                }
              }
              fill(draft, source);
            });
  }

  private void newFile(Path path, ImageSource source) throws IOException {
    ImageSource.checkNesting(path, settings);
    ImageFile.at(path)
        .sync(settings.sync)
        .partialSector(driver.usesPartialSector())
        .create(chooseSize(0), draft -> fill(draft, source));
  }

  private void fill(ImageFile draft, ImageSource source) throws IOException {
    blankDrive = true;
    try (AttachedDisk disk = settings.attach(draft, draft)) {
      build(disk, source.location(settings));
    }
  }

  /** What is to be overwritten in place stays until it is known that the volume takes the files. */
  private void rehearse(AttachedDisk disk, Location location) throws IOException {
    if ((tar == null && files.isEmpty()) || disk.disk().isReadOnly()) {
      return;
    }
    try (Overlay overlay = new Overlay(disk.disk());
        AttachedDisk twin = settings.forOwnCheck().attach(overlay, null, true);
        Mount mount = format(twin.hold(settings.partition, false, false), optionsOn(disk), plan)) {
      if (tar != null) {
        tar.rehearse(mount, location, "/", List.of());
      } else {
        copier().rehearseFill(mount, location, host, files);
      }
    }
  }

  private void build(AttachedDisk disk, Location location) throws IOException {
    Options options = optionsOn(disk);
    try (Mount mount =
        format(disk.hold(settings.partition, false, settings.writeThrough), options, plan)) {
      for (String caution : mount.volume().cautions()) {
        settings.listener.warning("", caution);
      }
      if (tar != null) {
        tar.store(mount, location, "/", List.of());
      } else if (!files.isEmpty()) {
        copier().fill(mount, location, host, files);
      }
    }
  }

  private TreeCopier copier() {
    return new TreeCopier(settings.listener, null, null, true, false);
  }

  /** Adds what only the table knows: where the volume lies, and in which geometry. */
  private Options optionsOn(AttachedDisk disk) {
    Map<String, String> values = new HashMap<>(settings.options);
    PartitionTable table = disk.table();
    long position = settings.offset;
    if (settings.partition > 0) {
      position += table.partitions().get(settings.partition - 1).start() * disk.disk().sectorSize();
      if (table.heads() > 0 && driver.options().containsKey("heads")) {
        values.putIfAbsent("heads", String.valueOf(table.heads()));
        values.putIfAbsent("sectorsPerTrack", String.valueOf(table.sectorsPerTrack()));
      }
    }
    return Options.of(values, settings.clock()).at(position);
  }

  private Mount format(HeldDrive drive, Options options, List<PlannedFile> contents)
      throws IOException {
    try {
      if (drive.di().isWriteProtected()) {
        throw drive.whyReadOnly();
      }
      Options given = blankDrive ? options.forBlankDrive() : options;
      driver.format(drive.bio(), drive.handTo(driver), type, given, contents);
      drive.sync();
      return drive.mount(driver, settings.options(), settings.clock());
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, drive);
      throw e;
    }
  }
}

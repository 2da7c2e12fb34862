package dev.mintfs.nio;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The making of one volume.
 *
 * <p>A whole image file that holds data is not formatted where it lies. The new image is made
 * beside it and renamed, so that a failure costs nothing and no old bytes stay in the free space.
 */
final class Formatting {
  /** How much of each end of a drive must be zero for it to count as empty. */
  private static final int EXAMINED_BYTES = 1 << 20;

  private static final int CHUNK_BYTES = 64 << 10;

  private final Settings settings;
  private final String type;
  private final Xfs driver;
  private final HostTree host;
  private List<HostFile> files = List.of();
  private List<PlannedFile> plan = List.of();

  Formatting(Settings settings) throws MintException {
    this.settings = settings;
    this.type = settings.type == null ? "" : settings.type.toLowerCase(Locale.ROOT);
    this.driver = driverFor(type, settings.drivers());
    this.host = new HostTree(true, settings.epoch);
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

  Xfs driver() {
    return driver;
  }

  /** Makes the volume, and returns where it is. */
  Origin run(Origin origin) throws IOException {
    Path path = origin.path();
    if (settings.from != null) {
      readSources(settings.from, origin.location(settings).fileKey());
    }
    if (path == null && origin.disk() == null) {
      Origin memory = new Origin(null, new MemoryDisk(chooseSize(0)));
      inPlace(memory);
      return memory;
    }
    if (path == null || settings.partition > 0 || settings.offset > 0) {
      inPlace(origin);
    } else if (Files.notExists(path)) {
      newFile(path, chooseSize(0), origin);
    } else if (Files.isRegularFile(path)) {
      overFile(path, origin);
    } else {
      inPlace(origin);
    }
    return origin;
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

  private void readSources(Path from, @Nullable Object imageKey) throws IOException {
    host.leaveOut(imageKey);
    files = host.contents(from);
    plan = host.plan(files, false);
    if (hasSymlinks(plan) && !trialHas(Feature.SYMLINKS)) {
      plan = host.plan(files, true);
    }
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
  private boolean trialHas(Feature feature) throws IOException {
    long size;
    try {
      size = driver.sizeFor(type, settings.options(), List.of());
    } catch (MintException e) {
      return true; // The plan then only sizes tables, and a link takes one entry either way.
    }
    try (AttachedDisk disk = AttachedDisk.of(new MemoryDisk(size), null, settings);
        Mount mount = format(disk.hold(0, false, false), List.of())) {
      return mount.has(feature);
    }
  }

  private long chooseSize(long present) throws IOException {
    if (settings.size % 512 != 0) {
      throw new MintException(ErrorCode.EINVAL, "the size must be a multiple of 512 bytes");
    }
    if (settings.size > 0) {
      return settings.size;
    }
    return present > 0 ? present : driver.sizeFor(type, settings.options(), plan);
  }

  private void inPlace(Origin origin) throws IOException {
    long limit = settings.partition > 0 ? 0 : settings.size;
    try (AttachedDisk disk = origin.attach(settings, false, limit)) {
      long first = 0;
      long sectors = disk.disk().sectors();
      if (settings.partition > 0) {
        Partition partition = partitionOn(disk);
        first = partition.start();
        if (partition.sectors() > sectors - first) {
          throw new MintException(ErrorCode.ESECTOR, "the image ends before the partition does");
        }
        sectors = partition.sectors();
        if (settings.size > 0 && settings.size != sectors * disk.disk().sectorSize()) {
          throw new MintException(ErrorCode.EINVAL, "a volume takes its size from its partition");
        }
      }
      if (!settings.force && !isBlank(disk.disk(), first, sectors)) {
        throw holdsData(disk);
      }
      build(disk, origin.location(settings));
    }
  }

  private Partition partitionOn(AttachedDisk disk) throws IOException {
    Survey survey = new Survey(disk, settings.drivers());
    List<Partition> listed = disk.table().partitions();
    if (survey.isPartitioned() || settings.partition > listed.size()) {
      return Objects.requireNonNull(survey.partition(settings.partition).partition());
    }
    // Either the table is stale or the volume that seems to take the whole disk is.
    if (!settings.force) {
      throw new MintException(
          ErrorCode.EEXIST, "the whole image holds a volume; use force to overwrite it");
    }
    return listed.get(settings.partition - 1);
  }

  private void newFile(Path path, long size, Origin origin) throws IOException {
    Origin.checkNesting(path, settings);
    ImageFile file = ImageFile.at(path).sync(settings.sync).create(size);
    try (AttachedDisk disk = AttachedDisk.of(file, file, settings)) {
      build(disk, origin.location(settings));
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, () -> Files.deleteIfExists(path));
      throw e;
    }
  }

  private void overFile(Path path, Origin origin) throws IOException {
    Path real = path.toRealPath();
    long length = Files.size(real);

    // While it is open no other writer can have the old image.
    try (ImageFile old = ImageFile.at(real).unpack(false).open()) {
      long present = old.sizeInBytes();
      boolean blank = present == length && isBlank(old, 0, old.sectors());
      if (!blank && !settings.force) {
        try (AttachedDisk disk = AttachedDisk.of(old, null, settings)) {
          throw holdsData(disk);
        }
      }
      long size = chooseSize(blank || settings.from == null ? present : 0);
      if (!blank || size != length) {
        replace(real, size, origin);
        return;
      }
    }
    inPlace(origin);
  }

  private void replace(Path path, long size, Origin origin) throws IOException {
    // The ending chooses the container.
    String name = String.valueOf(path.getFileName());
    String ending = name.indexOf('.') < 0 ? "" : name.substring(name.lastIndexOf('.'));
    Path spare = SpareNames.beside(path, ending);
    newFile(spare, size, origin);
    try {
      if (path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
        Files.setPosixFilePermissions(spare, Files.getPosixFilePermissions(path));
      }
      Files.move(spare, path, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(spare);
    }
  }

  private void build(AttachedDisk disk, Location location) throws IOException {
    Mount mount = format(disk.hold(settings.partition, false, settings.writeThrough), plan);
    try (MintFileSystem fileSystem = new MintFileSystem(mount, location, settings.partition)) {
      if (!files.isEmpty()) {
        new TreeCopy()
            .listener(settings.listener)
            .countFirst(true)
            .put(host, files, MintPath.parse(fileSystem, "/"));
      }
    }
  }

  private Mount format(Drive drive, List<PlannedFile> contents) throws IOException {
    try {
      if (drive.di().isWriteProtected()) {
        throw drive.whyReadOnly();
      }
      driver.format(drive.bio(), drive.handTo(driver), type, settings.options(), contents);
      drive.sync();
      return drive.mount(driver, settings);
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, drive);
      throw e;
    }
  }

  private static boolean isBlank(Disk disk, long first, long sectors) throws IOException {
    long examined = Math.min(sectors, EXAMINED_BYTES / disk.sectorSize());
    long tail = Math.max(examined, sectors - examined);
    return isZero(disk, first, first + examined) && isZero(disk, first + tail, first + sectors);
  }

  private static boolean isZero(Disk disk, long first, long end) throws IOException {
    ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES);
    ByteBuffer zeros = ByteBuffer.allocate(CHUNK_BYTES);
    for (long sector = first; sector < end; sector += CHUNK_BYTES / disk.sectorSize()) {
      int length = (int) Math.min(CHUNK_BYTES, (end - sector) * disk.sectorSize());
      disk.read(sector, chunk.clear().limit(length));
      if (chunk.flip().mismatch(zeros.limit(length)) >= 0) {
        return false;
      }
    }
    return true;
  }

  private MintException holdsData(AttachedDisk disk) throws IOException {
    if (settings.partition == 0 && new Survey(disk, settings.drivers()).isPartitioned()) {
      int count = disk.table().partitions().size();
      return new MintException(
          ErrorCode.EEXIST,
          "the image has a partition table; choose a partition: 1"
              + (count > 1 ? " to " + count : "")
              + ", or use force to erase them all");
    }
    String what = settings.partition > 0 ? "partition " + settings.partition : "the image";
    return new MintException(ErrorCode.EEXIST, what + " holds data; use force to overwrite it");
  }
}

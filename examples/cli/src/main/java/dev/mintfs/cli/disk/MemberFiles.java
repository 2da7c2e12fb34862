package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.nio.MintImage;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The files of an array, for commands that work on its sectors. Each is opened once. */
final class MemberFiles implements Closeable {
  private final Arguments arguments;
  private final Context context;
  private final boolean readOnly;
  private final Map<Path, ImageFile> open = new LinkedHashMap<>();
  private @Nullable ArrayDisk array;

  MemberFiles(Arguments arguments, Context context, boolean readOnly) {
    this.arguments = arguments;
    this.context = context;
    this.readOnly = readOnly;
  }

  /** Examines the array of these files and those that {@code --member} names. */
  ArrayStatus status(List<String> names) throws IOException {
    return ArrayStatus.of(disks(names), ImageOptions.partition(arguments));
  }

  /** Assembles that array, which is closed with this. */
  ArrayDisk assemble(List<String> names) throws IOException {
    return assemble(names, ImageOptions.partition(arguments));
  }

  private ArrayDisk assemble(List<String> names, int partition) throws IOException {
    array = ArrayDisk.assemble(disks(names), partition);
    if (arguments.has(ImageOptions.ALLOW_DAMAGED)) {
      array.allowDirty();
    }
    return array;
  }

  /** Assembles the array of one image, and warns of what is amiss with it. */
  ArrayDisk assembleAndWarn(String name, int partition) throws IOException {
    ArrayDisk assembled = assemble(List.of(name), partition);
    if (partition > 0 && asMember(open(context.hostPath(name), false)) != null) {
      throw new IOException("the whole image is the member, so leave out -p");
    }
    assembled.status().warning().ifPresent(text -> ImageOptions.warn(name, text, context));
    return assembled;
  }

  /** Returns whether a file is one of those that are open. */
  boolean includes(String name) throws IOException {
    return Files.exists(context.hostPath(name)) && find(context.hostPath(name)) != null;
  }

  /** Returns the size of the largest file that is open. */
  long largest() {
    return open.values().stream().mapToLong(Disk::sizeInBytes).max().orElse(0);
  }

  /**
   * Returns a file, or a partition of it, to be overwritten. Unforced, it has to be blank, or a
   * spare of the assembled array, as a rebuild that was cut off leaves it.
   */
  Disk target(String name, int partition, boolean force) throws IOException {
    try {
      Path path = context.hostPath(name);
      ImageFile file = open(path, partition == 0);
      Disk disk = partition == 0 ? file : partitionOf(file, partition);
      MintImage image = partition == 0 ? MintImage.at(path) : MintImage.on(disk);
      boolean free = force || isSpare(disk);
      Optional<String> contents = free ? Optional.empty() : image.describeContents();
      if (contents.isPresent()) {
        String place = partition == 0 ? "the image" : "partition " + partition;
        throw new IOException(
            place + " holds data: " + contents.get() + "; use --force to overwrite it");
      }
      return disk;
    } catch (IOException e) {
      throw Errors.about(name, e);
    }
  }

  @Override
  public void close() throws IOException {
    List<Closeable> all = new ArrayList<>(open.values());
    if (array != null) {
      all.add(0, array);
    }
    IOException first = null;
    for (Closeable one : all) {
      try {
        one.close();
      } catch (IOException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  private boolean isSpare(Disk disk) throws IOException {
    ArrayMember member = asMember(disk);
    return array != null && member != null && member.isSpareOf(array.status());
  }

  /** Returns the member that a disk is as a whole. */
  private static @Nullable ArrayMember asMember(Disk disk) throws IOException {
    List<ArrayMember> found = ArrayMember.findOn(disk, PartitionTable.read(disk));
    return found.isEmpty() || found.get(0).partition() > 0 ? null : found.get(0);
  }

  private static Disk partitionOf(Disk file, int number) throws IOException {
    ArrayMember member = asMember(file);
    if (member != null) {
      throw new IOException("it has no partitions, but is a " + member.description());
    }
    PartitionTable table = PartitionTable.read(file);
    if (number > table.partitions().size()) {
      throw new IOException("there is no partition " + number);
    }
    Partition partition = table.partitions().get(number - 1);
    Disk disk = partition.on(file);
    if (disk.sectors() < partition.sectors()) {
      throw new IOException("the image ends before partition " + number + " does");
    }
    return disk;
  }

  private List<Disk> disks(List<String> names) throws IOException {
    List<String> all = new ArrayList<>(names);
    all.addAll(arguments.all(ImageOptions.MEMBER));
    List<Disk> disks = new ArrayList<>();
    for (String name : all) {
      try {
        Disk disk = open(context.hostPath(name), false);
        if (!disks.contains(disk)) {
          disks.add(disk);
        }
      } catch (IOException e) {
        throw Errors.about(name, e);
      }
    }
    return disks;
  }

  /** The byte order of what a file holds now is of no account if all of it is to go. */
  private ImageFile open(Path path, boolean toErase) throws IOException {
    ImageFile file = find(path);
    if (file == null) {
      long limit = arguments.size(ImageOptions.UNPACK_LIMIT, ImageFile.DEFAULT_UNPACK_LIMIT);
      ImageFile.Builder builder = ImageFile.at(path).readOnly(readOnly).unpackLimit(limit);
      file = (toErase ? builder.byteSwapped(false) : builder).open();
      open.put(path, file);
    }
    return file;
  }

  private @Nullable ImageFile find(Path path) throws IOException {
    for (Map.Entry<Path, ImageFile> entry : open.entrySet()) {
      if (Files.isSameFile(path, entry.getKey())) {
        return entry.getValue();
      }
    }
    return null;
  }
}

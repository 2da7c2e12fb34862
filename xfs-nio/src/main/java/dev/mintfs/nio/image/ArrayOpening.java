package dev.mintfs.nio.image;

import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.xfs.Evidence;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * From an image that is a member, and the other members, to their array.
 *
 * <p>The chosen partition is the image's, and so names the array. It is the array's own if the
 * whole image is the member, or if the members have only one array in common and that has a table.
 */
final class ArrayOpening implements Closeable {
  private final AttachedDisk image;
  private final Settings settings;

  /** The image, which stays its owner's, and then the other members. */
  private final List<Disk> disks = new ArrayList<>();

  private ArrayOpening(ImageSource source, AttachedDisk image, Settings settings, boolean readOnly)
      throws IOException {
    this.image = image;
    this.settings = settings;
    disks.add(source.path() != null ? image.disk() : new Borrowed(image.disk()));
    List<Path> seen = new ArrayList<>(source.path() == null ? List.of() : List.of(source.path()));
    for (Path path : settings.members) {
      try {
        if (isNew(path, seen)) {
          ImageSource.checkNesting(path, settings);
          ImageFile.Builder file =
              ImageFile.at(path).sync(settings.sync).unpackLimit(settings.unpackLimit);
          disks.add(ImageSource.open(file, path, readOnly));
        }
      } catch (IOException e) {
        Failures.closeAfter(e, this);
        MintException cause = Failures.coded(e);
        throw new MintException(cause.code(), "member " + path + ": " + cause.getMessage(), e);
      }
    }
  }

  /**
   * Returns the array that the settings mean, which then owns the image; or else the image.
   *
   * @param guess whether to take a partition's array unasked, if the image has no volume
   */
  static AttachedDisk over(
      ImageSource source, AttachedDisk image, Settings settings, boolean readOnly, boolean guess)
      throws IOException {
    if (settings.members.isEmpty() && !isMeant(image, settings, guess)) {
      return image;
    }
    if (settings.members.isEmpty() && LeftOverSuperblock.isOn(image, settings)) {
      if (readOnly) {
        settings.arrayWarnings.accept(LeftOverSuperblock.WARNING);
      }
      return source
          .forReading(image, settings, readOnly, LeftOverSuperblock.OBJECTION)
          .withoutMembers();
    }
    ArrayOpening opening = new ArrayOpening(source, image, settings, readOnly);
    try {
      return opening.attach(readOnly);
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, opening);
      throw e;
    }
  }

  /** Returns the state of each array that the image, or its chosen partition, is in. */
  static List<ArrayStatus> survey(ImageSource source, AttachedDisk image, Settings settings)
      throws IOException {
    List<ArrayStatus> found = new ArrayList<>();
    try (ArrayOpening opening = new ArrayOpening(source, image, settings, true)) {
      for (ArrayMember member : image.members()) {
        try {
          if (settings.partition == 0
              || List.of(0, settings.partition).contains(member.partition())) {
            ArrayStatus status = ArrayStatus.of(opening.disks, member.partition());
            if (found.stream().noneMatch(other -> other.uuid().equals(status.uuid()))) {
              found.add(status);
            }
          }
        } catch (MintException e) {
          // The others are not in this array, or its superblock is damaged, as its partition says.
        }
      }
    }
    return found;
  }

  /** Closes the other members. */
  @Override
  public void close() throws IOException {
    IOException failure = null;
    for (Disk disk : disks.subList(1, disks.size())) {
      try {
        disk.close();
      } catch (IOException e) {
        failure = Failures.first(failure, e);
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private static boolean isMeant(AttachedDisk image, Settings settings, boolean guess)
      throws IOException {
    for (ArrayMember member : image.members()) {
      if (member.partition() == 0 || member.partition() == settings.partition) {
        return true;
      }
    }
    if (!guess || settings.partition > 0) {
      return false;
    }
    return new ProbedDisk(image, settings)
        .candidates().stream().noneMatch(volume -> volume.reaches(Evidence.WEAK));
  }

  private AttachedDisk attach(boolean readOnly) throws IOException {
    boolean whole = image.memberIn(0) != null;
    boolean inner = whole || (settings.partition > 0 && !settings.members.isEmpty() && hasTable());
    ArrayDisk array = ArrayDisk.assemble(disks, inner ? 0 : settings.partition);
    if (settings.allowDamaged) {
      array.allowDirty();
    }
    Optional<String> warning = array.status().warning();
    if (warning.isPresent()) {
      boolean outdates = !readOnly && !array.isReadOnly() && array.status().missing() > 0;
      settings.arrayWarnings.accept(
          warning.get() + (outdates ? "; after a write, what is missing has to be rebuilt" : ""));
    }
    Closeable closing =
        () -> {
          try (image) {
            array.close();
          } finally {
            Optional<String> last = array.status().warning();
            if (!last.equals(warning)) {
              last.ifPresent(settings.arrayWarnings);
            }
          }
        };
    return settings.attach(array, null, true).asArray(array, image.container(), inner, closing);
  }

  private boolean hasTable() throws IOException {
    ArrayDisk only;
    try {
      only = ArrayDisk.assemble(disks);
    } catch (MintException several) {
      return false;
    }
    try (AttachedDisk attached = settings.attach(only, null)) {
      return new ProbedDisk(attached, settings).isPartitioned();
    }
  }

  private static boolean isNew(Path path, List<Path> seen) throws IOException {
    for (Path other : seen) {
      if (Files.isSameFile(path, other)) {
        return false;
      }
    }
    return seen.add(path);
  }

  /** A caller's disk. */
  static final class Borrowed extends ForwardingDisk {
    Borrowed(Disk disk) {
      super(disk);
    }

    @Override
    public void close() {}
  }
}

package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.nio.RepairReport;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The repair transaction. The driver mends an {@link Overlay}; the {@link FileComparison} says what
 * that does to the files; and only if none is lost are the old sectors forced to an {@link
 * UndoFile}, and the new ones written.
 */
public final class Repair {
  private static final int NAMED_LOSSES = 3;

  /** The share of the progress that is the driver's. */
  private static final double CHECK_SHARE = 0.9;

  private final ImageSource source;
  private final Settings settings;

  /** What {@link RepairReport} shows. */
  public record Outcome(
      List<Fault> plan,
      List<FileComparison.Change> changes,
      @Nullable String refusal,
      boolean stored,
      @Nullable Path undoFile) {}

  public Repair(ImageSource source, Settings settings) {
    this.source = source;
    this.settings = settings;
  }

  public Outcome run(DoubleConsumer progress) throws IOException {
    String objection = source.objectionToSurroundings(settings);
    try (AttachedDisk image = settings.dryRun ? source.attach(settings, true) : forWriting();
        Overlay start = new Overlay(image.disk());
        Overlay mended = new Overlay(start)) {
      List<Path> places = UndoPlaces.of(source, settings);
      takeBackUnfinished(places, image, start);

      Settings inner = settings.within(image);
      FaultList found = new FaultList(true, fraction -> progress.accept(fraction * CHECK_SHARE));
      try (AttachedDisk disk = settings.attach(mended, null)) {
        VolumeCheck.run(disk, inner, objection, found);
      }
      List<Fault> faults = found.toList();
      String refusal = refusalFor(faults);
      boolean changed = refusal == null && mended.nextChange(0) != Long.MAX_VALUE;
      List<FileComparison.Change> changes =
          changed ? FileComparison.of(start, mended, inner, faults) : List.of();
      if (changed && !settings.allowLoss) {
        refusal = refusalForLosses(changes);
      }
      boolean storing = refusal == null && !settings.dryRun;
      Path undo = storing && changed ? store(mended, image, places) : null;
      progress.accept(1);
      return new Outcome(faults, changes, refusal, storing, undo);
    }
  }

  public void undo() throws IOException {
    List<Path> places = UndoPlaces.of(source, settings);
    MintException refusal = null;
    // Whatever kept the repair from its first place must not hide the file in the second.
    List<Path> readable = places.stream().filter(at -> new UndoFile(at).isReadable()).toList();
    for (Path place : readable.isEmpty() ? places : readable) {
      if (Files.exists(place)) {
        UndoFile undo = new UndoFile(place);
        try (AttachedDisk image = forUndoing(undo)) {
          if (undo.compare(image.disk()) != UndoFile.State.FOREIGN && undo.fitsRest(image.disk())) {
            requireChosenPartition(undo, image);
            undo.restore(image);
            Files.delete(place);
            return;
          }
        }
        refusal =
            new MintException(
                ErrorCode.ECHMEDIA,
                "the image has changed since the repair that " + place + " would take back");
      }
    }
    String missing = places.isEmpty() ? "no undo file was named" : "there is no " + places.get(0);
    throw refusal != null
        ? refusal
        : new MintException(ErrorCode.ENOENT, "no repair to take back: " + missing);
  }

  /** Opens the disk as the repair saw it, which takes no driver. */
  private AttachedDisk forUndoing(UndoFile undo) throws IOException {
    return undo.hasPartialSector()
        ? writable(source.attach(settings, settings.readOnly, settings.offset, 0, true))
        : forWriting();
  }

  private void requireChosenPartition(UndoFile undo, AttachedDisk image) throws IOException {
    List<Partition> partitions = image.table().partitions();
    int number = image.partitionFor(settings.partition);
    if (number > partitions.size()
        || (number > 0
            && !undo.touches(
                partitions.get(number - 1).start(), partitions.get(number - 1).sectors()))) {
      throw new MintException(
          ErrorCode.EINVAL,
          "only the image's last repair can be taken back, and that did not change partition "
              + number);
    }
  }

  private AttachedDisk forWriting() throws IOException {
    return writable(source.attach(settings, settings.readOnly));
  }

  private AttachedDisk writable(AttachedDisk image) throws IOException {
    if (settings.readOnly || image.disk().isReadOnly()) {
      try (image) {
        throw new MintException(
            ErrorCode.EROFS,
            settings.readOnly ? "the image was opened read-only" : image.readOnlyReason());
      }
    }
    return image;
  }

  /** Half a repair is worse than none, and this one's undo file would replace the way back. */
  private void takeBackUnfinished(List<Path> places, AttachedDisk image, Overlay start)
      throws IOException {
    Disk disk = settings.dryRun ? start : image.disk();
    for (Path place : places) {
      UndoFile undo = new UndoFile(place);
      if (undo.isReadable()
          && undo.compare(disk) == UndoFile.State.HALFWAY
          && undo.fitsRest(disk)) {
        if (settings.dryRun) {
          undo.restore(start);
        } else {
          undo.restore(image);
        }
      }
    }
  }

  private static @Nullable String refusalFor(List<Fault> faults) {
    for (Fault fault : faults) {
      if (fault.severity() == Fault.Severity.BLOCKS_REPAIR) {
        return "no repair is safe ("
            + fault.place()
            + ": "
            + fault.problem()
            + "); save what can be read with get";
      }
    }
    return null;
  }

  private static @Nullable String refusalForLosses(List<FileComparison.Change> changes) {
    List<String> lost =
        changes.stream()
            .filter(FileComparison.Change::isLoss)
            .map(FileComparison.Change::path)
            .toList();
    if (lost.isEmpty()) {
      return null;
    }
    int named = Math.min(NAMED_LOSSES, lost.size());
    return "the repair would lose "
        + String.join(", ", lost.subList(0, named))
        + (lost.size() > named ? " and " + (lost.size() - named) + " more" : "")
        + "; save the files with get, then repair with the option allowLoss";
  }

  /** Writes the changes, and returns the undo file if it is kept. */
  private @Nullable Path store(Overlay mended, AttachedDisk image, List<Path> places)
      throws IOException {
    Disk disk = image.disk();
    boolean keep = settings.keepUndo || settings.undoFile != null;
    Path place = writeUndo(mended, image, places, keep);
    try {
      mended.forEachChange(disk::write);
      disk.force();
    } catch (IOException e) {
      throw place == null ? e : afterTakingBack(e, image, place);
    }
    for (Path other : places) {
      if (other.equals(place)
          ? !keep
          : new UndoFile(other).isReadable()
              && Files.isWritable(other.toAbsolutePath().getParent())) {
        Files.delete(other);
      }
    }
    return keep ? place : null;
  }

  private static @Nullable Path writeUndo(
      Overlay mended, AttachedDisk image, List<Path> places, boolean keep) throws IOException {
    String problem = "this disk needs the option undoFile";
    for (Path place : places) {
      try {
        new UndoFile(place).write(image, mended);
        return place;
      } catch (IOException e) {
        problem = place + ": " + Failures.coded(e).getMessage();
      }
    }
    if (keep) {
      throw new MintException(
          ErrorCode.EWRITE, "nothing was changed, since no undo file can be written: " + problem);
    }
    return null;
  }

  private static IOException afterTakingBack(IOException failure, AttachedDisk image, Path place) {
    String outcome = "it was taken back";
    try {
      new UndoFile(place).restore(image);
      Files.delete(place);
    } catch (IOException e) {
      failure.addSuppressed(e);
      outcome = "undo takes it back with " + place;
    }
    MintException cause = Failures.coded(failure);
    return new MintException(
        cause.code(),
        "the repair could not be stored (" + cause.getMessage() + "); " + outcome,
        failure);
  }
}

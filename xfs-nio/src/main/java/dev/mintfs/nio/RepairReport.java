package dev.mintfs.nio;

import dev.mintfs.nio.image.FileComparison;
import dev.mintfs.nio.image.Repair;
import dev.mintfs.xfs.Fault;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a repair did, or in a {@linkplain MintImage#dryRun dry run} would do. */
public final class RepairReport {
  private final List<Fault> planned;
  private final List<FileChange> changes;
  private final @Nullable String refusal;
  private final boolean stored;
  private final @Nullable Path undoFile;

  RepairReport(Repair.Outcome outcome) {
    this.planned = outcome.plan();
    this.changes = outcome.changes().stream().map(FileChange::new).toList();
    this.refusal = outcome.refusal();
    this.stored = outcome.stored();
    this.undoFile = outcome.undoFile();
  }

  /** Returns the faults with the repair for each, whether or not that was {@link #stored}. */
  public List<Fault> plan() {
    return planned;
  }

  /** Returns the faults with what was really done about each. */
  public List<Fault> faults() {
    return stored
        ? planned
        : planned.stream()
            .map(f -> new Fault(f.kind(), f.place(), f.problem(), "", f.severity()))
            .toList();
  }

  /** Returns the files that the plan renames, cuts, alters or removes. */
  public List<FileChange> changes() {
    return changes;
  }

  /** Returns whether the plan was carried out: it was neither refused nor a dry run. */
  public boolean stored() {
    return stored;
  }

  /** Says why the plan was, or would be, refused. */
  public Optional<String> refusal() {
    return Optional.ofNullable(refusal);
  }

  /** Returns the undo file, if the image was changed and one was to be kept. */
  public Optional<Path> undoFile() {
    return Optional.ofNullable(undoFile);
  }

  List<Fault> faultsWithRefusal() {
    List<Fault> all = new ArrayList<>(faults());
    if (refusal != null) {
      all.add(new Fault("repair-refused", "volume", refusal, "", Fault.Severity.BLOCKS_REPAIR));
    }
    return List.copyOf(all);
  }

  /** What a repair does to a file. Later releases may add more. */
  public enum Effect {
    /** The same bytes are found under another name. */
    RENAMED,
    /** It is shorter. */
    CUT,
    /** It has other bytes, or more. */
    ALTERED,
    /** Its name leads to no such file any more. */
    REMOVED
  }

  /** A file that is not the same after a repair. */
  public static final class FileChange {
    private final FileComparison.Change change;

    FileChange(FileComparison.Change change) {
      this.change = change;
    }

    /** Returns its path before the repair. */
    public String path() {
      return change.path();
    }

    /** Returns what becomes of it. */
    public Effect effect() {
      return change.effect();
    }

    /** Returns whether it could be read before, and its bytes are in no file afterwards. */
    public boolean isLoss() {
      return change.isLoss();
    }

    /** Returns the effect for people, such as {@code cut from 900 to 512 bytes}. */
    public String description() {
      return change.description();
    }

    @Override
    public String toString() {
      return path() + ": " + description();
    }
  }
}

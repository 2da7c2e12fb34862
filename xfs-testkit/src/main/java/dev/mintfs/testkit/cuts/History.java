package dev.mintfs.testkit.cuts;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.Comparison;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.model.Workload;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A workload that has run without a fault: a disk to start from, the operations that succeeded on
 * it, and what the volume held after each. It can be run again to be disturbed.
 */
final class History {
  private static final int WARM_UP = 15;

  final long seed;
  final List<Operation> operations = new ArrayList<>();

  /** The state before each operation, and after the last. */
  final List<FileTree> states = new ArrayList<>();

  private final Trial trial;
  private final String title;
  private final MemoryDisk start;

  /** The seed also chooses the cache, and whether the volume or a directory is nearly full. */
  History(Trial trial, long seed, int length) throws IOException {
    this.trial = trial;
    this.seed = seed;
    title = "Seed: " + seed + (isWriteThrough() ? " (write-through)" : "");
    trial.context(() -> title);
    Subject subject = trial.subject;
    MemoryDisk disk = seed % 3 == 0 ? subject.crowdedDisk() : subject.freshDisk();
    List<Operation> full = seed % 5 == 2 ? Workload.fullDirectory(subject) : List.of();
    List<Operation> crowd = full.subList(0, Math.max(0, full.size() - 1));
    Workload workload = Workload.changes(subject, seed, 10 + crowd.size());
    try (Comparison comparison = new Comparison(trial, configure(trial.image(disk)))) {
      for (int i = 0; i < crowd.size() || (crowd.isEmpty() && i < WARM_UP); i++) {
        comparison.apply(crowd.isEmpty() ? workload.next(comparison.model) : crowd.get(i));
      }
      start = begin(comparison, disk);
      for (int i = 0; i < length; i++) {
        add(comparison, workload.next(comparison.model));
      }
    }
  }

  /** Plays a hazard, on a cache that holds every change back for as long as it may. */
  History(Trial trial, Hazard hazard) throws IOException {
    this.trial = trial;
    seed = 0;
    title = "Hazard: " + hazard.name();
    trial.context(() -> title);
    MemoryDisk disk = trial.subject.freshDisk();
    try (Comparison comparison = new Comparison(trial, trial.plainImage(disk))) {
      HazardScript script = new HazardScript(trial.subject, comparison);
      hazard.plot().write(script);
      start = begin(comparison, disk);
      for (Operation step : script.steps) {
        add(comparison, step);
      }
    }
  }

  MemoryDisk start() {
    return start.snapshot();
  }

  /** Sets the cache up for this history. */
  MintImage configure(MintImage image) {
    image.writeThrough(isWriteThrough());
    return seed % 2 == 0 ? image : image.cacheSize(trial.subject.tinyCache());
  }

  /** Returns whether everything is on disk once this operation has returned. */
  boolean syncs(int operation) {
    return isWriteThrough() || operations.get(operation).kind() == Kind.SYNC;
  }

  /**
   * Returns what must hold when {@code synced} operations are safe and {@code begun} have begun.
   */
  Promise promise(int synced, int begun, boolean exactNames) {
    return new Promise(states.subList(synced, begun + 1), exactNames);
  }

  String describe(int synced, int begun) {
    return title
        + "\nSince the last sync:"
        + RandomOperations.lines(operations.subList(synced, begun));
  }

  /** Checks what a disturbance has left, and then what a repair makes of it. Returns its faults. */
  List<Fault> requireRecovery(MintImage image, Promise promise) throws IOException {
    try (MintFileSystem fs = image.open()) {
      promise.require(trial.tree(fs), false);
      // Without room for a copy, one of the two names of a file that was being moved has to go.
      image.allowLoss(!trial.subject.has(Feature.HARD_LINKS) && fs.space().freeBlocks() < 64);
    }
    if (!trial.subject.checks) {
      return List.of();
    }
    List<Fault> faults = image.repair();
    if (faults.isEmpty()) {
      return faults;
    }
    try (MintFileSystem fs = image.open()) {
      promise.require(trial.tree(fs), true);
    } catch (IOException | AssertionError e) {
      throw new AssertionError("after the repair of " + faults + ", " + Trial.describe(e), e);
    }
    List<Fault> left = image.check();
    if (!left.isEmpty()) {
      throw new AssertionError("the repair of " + faults + " leaves " + left);
    }
    return faults;
  }

  /** Checks that nothing counts as free that is still in use, by making a file without a repair. */
  void requireRoomIsFree(MintImage image, Promise promise) throws IOException {
    try (MintFileSystem fs = image.allowDamaged(true).open()) {
      try {
        if (!fs.isReadOnly()) {
          Subject subject = trial.subject;
          Subject.fill(fs.getPath(subject.name(Subject.PROBE)), 64L * subject.space.blockSize());
        }
      } catch (IOException refused) {
        // A driver may decline to write to a volume that needs a repair.
      }
      promise.require(trial.tree(fs), false);
    } catch (IOException | AssertionError e) {
      throw new AssertionError("once a new file has taken free space, " + Trial.describe(e), e);
    }
  }

  private boolean isWriteThrough() {
    return seed % 8 == 5;
  }

  /** Remounts, and returns the disk to start from. */
  private MemoryDisk begin(Comparison comparison, MemoryDisk disk) throws IOException {
    comparison.apply(Operation.of(Kind.REMOUNT, "/"));
    states.add(comparison.expected());
    return disk.snapshot();
  }

  private void add(Comparison comparison, Operation operation) throws IOException {
    if (comparison.apply(operation)) {
      operations.add(operation);
      states.add(comparison.expected());
    }
  }
}

package dev.mintfs.testkit;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.Operation.Kind;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A seeded workload that has run without a fault: a disk to start from, the operations that
 * succeeded on it, and what the volume held after each. It can be run again to be disturbed.
 */
final class History {
  private static final int WARM_UP = 15;

  final long seed;
  final List<Operation> operations = new ArrayList<>();

  /** The state before each operation, and after the last. */
  final List<Tree> states = new ArrayList<>();

  private final Trial trial;
  private final MemoryDisk start;

  /** The seed also chooses the cache, and whether the volume or a directory is nearly full. */
  History(Trial trial, long seed, int length) throws IOException {
    this.trial = trial;
    this.seed = seed;
    trial.context(() -> "Seed: " + seed);
    Subject subject = trial.subject;
    MemoryDisk disk = seed % 3 == 0 ? subject.crowdedDisk() : subject.freshDisk();
    List<Operation> crowd = seed % 5 == 2 ? nearlyFullDirectory(disk.snapshot()) : List.of();
    Workload workload = Workload.changes(subject, seed, 10 + crowd.size());
    try (Comparison comparison = new Comparison(trial, configure(trial.image(disk)))) {
      for (int i = 0; i < crowd.size() || (crowd.isEmpty() && i < WARM_UP); i++) {
        comparison.apply(crowd.isEmpty() ? workload.next(comparison.model) : crowd.get(i));
      }
      comparison.apply(Operation.of(Kind.REMOUNT, "/"));
      start = disk.snapshot();
      states.add(comparison.expected());
      for (int i = 0; i < length; i++) {
        Operation operation = workload.next(comparison.model);
        if (comparison.apply(operation)) {
          operations.add(operation);
          states.add(comparison.expected());
        }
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
  Promise promise(int synced, int begun) {
    return new Promise(states.subList(synced, begun + 1));
  }

  String describe(int synced, int begun) {
    return "Seed: %d%s\nSince the last sync:%s"
        .formatted(
            seed,
            isWriteThrough() ? " (write-through)" : "",
            RandomOperations.lines(operations.subList(synced, begun)));
  }

  /** Checks what a disturbance has left, and then what a repair makes of it. */
  void requireRecovery(MintImage image, Promise promise) throws IOException {
    try (MintFileSystem fs = image.open()) {
      promise.require(trial.tree(fs), false);
    }
    if (!trial.subject.checks) {
      return;
    }
    List<Fault> faults = image.repair();
    if (faults.isEmpty()) {
      return;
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
  }

  /** Checks that nothing counts as free that is still in use, by making a file without a repair. */
  void requireRoomIsFree(MintImage image, Promise promise) throws IOException {
    try (MintFileSystem fs = image.open()) {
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

  /** Returns operations that fill the first block of a directory, so that it soon has to grow. */
  private List<Operation> nearlyFullDirectory(MemoryDisk scratch) throws IOException {
    Subject subject = trial.subject;
    if (!subject.has(Feature.DIRECTORIES)) {
      return List.of();
    }
    List<Operation> steps = new ArrayList<>(List.of(Operation.of(Kind.MKDIR, subject.name("/kd"))));
    try (MintFileSystem fs = trial.plainImage(scratch).open()) {
      Path directory = Files.createDirectory(fs.getPath(subject.name("/kd")));
      long free = fs.space().freeBlocks();
      for (int i = 0; i < subject.roomFor(100) - 20; i++) {
        Path file = Files.createFile(directory.resolve(subject.name(1000 + i)));
        if (fs.space().freeBlocks() != free) {
          return steps;
        }
        steps.add(Operation.of(Kind.CREATE, file.toString()));
      }
    }
    return List.of();
  }
}

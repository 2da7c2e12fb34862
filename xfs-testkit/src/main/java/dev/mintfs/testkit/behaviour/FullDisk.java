package dev.mintfs.testkit.behaviour;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/** What happens when blocks, nodes or a directory's slots run out. */
public final class FullDisk {
  /** A volume that holds more files than this is not filled with them. */
  private static final int MOST_FILES = 3000;

  private FullDisk() {}

  public static void addTo(Cases cases) {
    cases.add(
        "a volume holds as much the second time it is filled", FullDisk::refill, Feature.WRITE);
    cases.add("an operation that does not fit changes nothing", FullDisk::refusals, Feature.WRITE);
    cases.add("running out of names leaks nothing", FullDisk::names, Feature.WRITE);
  }

  private static void refill(Trial trial) throws Exception {
    Subject subject = trial.subject;
    MemoryDisk disk =
        subject.space.freeBytes() > 8 << 20 ? subject.crowdedDisk() : subject.freshDisk();
    trial.on(
        trial.image(disk),
        fs -> {
          Path file = fs.getPath(subject.name(0));
          Space empty = fs.space();
          long limit = subject.capabilities.maxFileSize();
          long first = Subject.fill(file, limit);
          assertTrue(
              first >= Math.min(limit, empty.freeBytes() / 2),
              "only " + first + " bytes fit in " + empty);
          Files.delete(file);
          assertEquals(empty, fs.space(), "space after emptying");
          assertEquals(first, Subject.fill(file, limit), "bytes that fit the second time");
        });
    if (subject.volume.fsck() != null) {
      RandomOperations.submit(disk, subject.volume.fsck());
    }
  }

  /** Tries each operation with none, one, two and three blocks left, so it fails at every stage. */
  private static void refusals(Trial trial) throws Exception {
    Subject subject = trial.subject;
    int block = subject.space.blockSize();
    MemoryDisk full = subject.crowdedDisk();
    String directory = subject.has(Feature.DIRECTORIES) ? subject.name("/kd/") : "/";
    String filler = subject.name("/kfiller");
    try (MintFileSystem fs = trial.image(full).open()) {
      Files.createDirectories(fs.getPath(directory));
      new Sandbox(trial, fs).put("k0", block + 10);
      Subject.fill(fs.getPath(filler), subject.capabilities.maxFileSize());
      fillWithNames(fs, subject, directory, subject.has(Feature.DIRECTORIES) ? MOST_FILES : 0);
    }
    int refused = 0;
    for (int left = 0; left < 4; left++) {
      for (Operation operation : hungry(subject, directory)) {
        int blocks = left;
        trial.context(() -> "With " + blocks + " blocks freed on a full volume: " + operation);
        refused += isRefusedCleanly(trial, full.snapshot(), operation) ? 1 : 0;
      }
      try (MintFileSystem fs = trial.image(full).open();
          FileChannel channel = FileChannel.open(fs.getPath(filler), WRITE)) {
        channel.truncate(Math.max(0, channel.size() - block));
      }
    }
    assertTrue(refused > 0, "a full volume refuses something");
  }

  private static List<Operation> hungry(Subject subject, String directory) {
    int block = subject.space.blockSize();
    String file = subject.name("/k0");
    String fresh = directory + subject.name(3 * MOST_FILES + 2);
    List<Operation> operations = new ArrayList<>();
    for (int blocks : new int[] {1, 2, 3, 12}) {
      operations.add(new Operation(Kind.APPEND, file, "", 0, blocks * block));
      operations.add(new Operation(Kind.WRITE, file, "", 5, (1 + blocks) * block));
      operations.add(new Operation(Kind.WRITE, file, "", (1 + blocks) * block, 1));
      operations.add(new Operation(Kind.EXTEND, file, "", (2 + blocks) * block, 0));
    }
    operations.add(Operation.of(Kind.CREATE, fresh));
    operations.add(new Operation(Kind.MOVE, file, fresh, 0, 0));
    if (subject.has(Feature.DIRECTORIES)) {
      operations.add(Operation.of(Kind.MKDIR, fresh));
    }
    if (subject.has(Feature.HARD_LINKS)) {
      operations.add(new Operation(Kind.LINK, file, fresh, 0, 0));
    }
    if (subject.has(Feature.SYMLINKS)) {
      operations.add(new Operation(Kind.SYMLINK, fresh, file, 0, 0));
    }
    return operations;
  }

  private static boolean isRefusedCleanly(Trial trial, MemoryDisk disk, Operation operation)
      throws IOException {
    // A day later, so that a time that was stamped shows.
    MintImage image =
        trial.image(disk).clock(Clock.fixed(Subject.NOW.plus(Duration.ofDays(1)), ZoneOffset.UTC));
    FileTree before;
    Space space;
    try (MintFileSystem fs = image.open()) {
      before = trial.tree(fs);
      space = fs.space();
      try {
        operation.applyTo(fs, trial.subject.foreign);
        return false;
      } catch (IOException e) {
        if (!Subject.isFull(e)) {
          throw e;
        }
      }
      assertEquals(space, fs.space(), "space after the refusal");
    }
    try (MintFileSystem fs = trial.plainImage(disk).open()) {
      trial.tree(fs).requireIdentical(before, "after the refusal");
      assertEquals(space, fs.space(), "space after the refusal and a remount");
    }
    trial.requireClean(trial.plainImage(disk), "after the refusal");
    return true;
  }

  private static void names(Trial trial) throws Exception {
    Subject subject = trial.subject;
    trial.on(
        trial.image(subject.crowdedDisk()),
        fs -> {
          int first = fillWithNames(fs, subject, "/", MOST_FILES);
          Space full = fs.space();
          for (int i = 0; i < first; i++) {
            Files.delete(fs.getPath(subject.name(i)));
          }
          assertEquals(first, fillWithNames(fs, subject, "/", first), "files the second time");
          assertEquals(full, fs.space(), "space the second time");
        });
  }

  /** Makes empty files until one is refused, and returns how many it made. */
  private static int fillWithNames(MintFileSystem fs, Subject subject, String directory, int most)
      throws IOException {
    for (int made = 0; made < most; made++) {
      try {
        Files.createFile(fs.getPath(directory, subject.name(made)));
      } catch (IOException e) {
        if (!Subject.isFull(e)) {
          throw e;
        }
        return made;
      }
    }
    return most;
  }
}

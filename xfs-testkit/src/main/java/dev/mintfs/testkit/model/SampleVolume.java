package dev.mintfs.testkit.model;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A volume with files of every kind, for tests that start from one. */
public final class SampleVolume {
  private SampleVolume() {}

  /** Returns a disk with something to read on it. */
  public static MemoryDisk populated(Trial trial, long seed) throws IOException {
    MemoryDisk disk = trial.subject.freshDisk();
    if (trial.subject.writable) {
      try (Comparison comparison = new Comparison(trial, trial.image(disk))) {
        Workload workload = Workload.changes(trial.subject, seed, 14);
        for (int i = 0; i < 80; i++) {
          comparison.apply(workload.next(comparison.model));
        }
        for (Operation operation : staples(trial.subject)) {
          comparison.apply(operation);
        }
      }
    }
    return disk;
  }

  /** Returns operations that make one of each kind of structure, whatever chance has left. */
  private static List<Operation> staples(Subject subject) {
    List<Operation> steps = new ArrayList<>();
    String directory = subject.has(Feature.DIRECTORIES) ? subject.name("/kd") : "";
    if (!directory.isEmpty()) {
      steps.add(Operation.of(Kind.MKDIR, directory));
    }
    int block = subject.space.blockSize();
    for (int i = 0; i < 3; i++) {
      String file = directory + "/" + subject.name(200 + i);
      steps.add(Operation.of(Kind.CREATE, file));
      steps.add(new Operation(Kind.APPEND, file, "", 0, subject.fileSize(9L * i * block + 99)));
    }
    String last = directory + "/" + subject.name(202);
    if (subject.has(Feature.HOLES)) {
      steps.add(new Operation(Kind.WRITE, last, "", subject.fileSize(600 << 10), 99));
    }
    if (subject.has(Feature.SYMLINKS)) {
      steps.add(new Operation(Kind.SYMLINK, "/" + subject.name(203), last, 0, 0));
    }
    return steps;
  }

  /** Returns all files, the prepared ones included. */
  public static FileTree everything(MintFileSystem fs) throws IOException {
    return FileTree.of(fs.getPath("/"), Set.of());
  }
}

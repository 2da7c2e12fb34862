package dev.mintfs.testkit.behaviour;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Many threads on one volume, with the cache's own threads at work too. */
public final class ThreadBehaviour {
  private static final int THREADS = 8;

  private ThreadBehaviour() {}

  private interface Job {
    void run(int thread) throws IOException;
  }

  public static void addTo(Cases cases) {
    cases.add("eight readers see the same files", ThreadBehaviour::readers);
    cases.add(
        "eight threads create files in one directory", ThreadBehaviour::creators, Feature.WRITE);
    cases.add("eight threads write, rename, read and sync", ThreadBehaviour::mixed, Feature.WRITE);
  }

  /**
   * Every mount is new, since indexes that a driver builds on first use are what readers race for.
   */
  private static void readers(Trial trial) throws Exception {
    MemoryDisk disk = SampleVolume.populated(trial, 5);
    FileTree expected;
    try (MintFileSystem fs = trial.image(disk).open()) {
      expected = SampleVolume.everything(fs);
    }
    for (int mount = 0; mount < 10; mount++) {
      try (MintFileSystem fs = lively(trial, disk).open()) {
        together(
            thread -> {
              fs.space();
              SampleVolume.everything(fs).requireIdentical(expected, "read in parallel");
            });
      }
    }
  }

  private static void creators(Trial trial) throws Exception {
    int each = Math.max(1, (trial.subject.roomFor(200 * THREADS + 1) - 1) / THREADS);
    String directory = trial.subject.has(Feature.DIRECTORIES) ? "kd/" : "";
    trial.on(
        lively(trial, trial.subject.freshDisk()),
        fs -> {
          Sandbox box = new Sandbox(trial, fs);
          Files.createDirectories(box.path(directory));
          byte[][] contents = new byte[each * THREADS][];
          together(
              thread -> {
                for (int file = thread; file < contents.length; file += THREADS) {
                  contents[file] = box.put(directory + trial.subject.name(file), 1 + file % 100);
                }
              });
          List<String> names = FileTree.names(box.path(directory));
          names.removeAll(trial.subject.foreign);
          assertEquals(contents.length, names.size(), "files in the directory");
          for (int file = 0; file < contents.length; file++) {
            box.expect(directory + trial.subject.name(file), contents[file]);
          }
        });
  }

  private static void mixed(Trial trial) throws Exception {
    int size = trial.subject.fileSize(32L * trial.subject.space.blockSize()) / THREADS;
    trial.on(
        lively(trial, trial.subject.freshDisk()),
        fs -> {
          Sandbox box = new Sandbox(trial, fs);
          together(
              thread -> {
                String draft = trial.subject.name(thread);
                String saved = trial.subject.name(THREADS + thread);
                for (int round = 0; round < 25; round++) {
                  byte[] content = Bytes.data(thread * 100L + round, size - round % size);
                  int half = content.length / 2;
                  Files.write(box.path(draft), Arrays.copyOf(content, half));
                  Files.write(
                      box.path(draft), Arrays.copyOfRange(content, half, content.length), APPEND);
                  Files.move(box.path(draft), box.path(saved), ATOMIC_MOVE);
                  if (round % THREADS == thread) {
                    fs.sync();
                  }
                  box.expect(saved, content);
                }
              });
        });
  }

  private static MintImage lively(Trial trial, MemoryDisk disk) {
    long cache = Math.max(100 << 10, 4 * trial.subject.tinyCache());
    return trial.image(disk).cacheSize(cache).readAhead(true).backgroundWriteBack(true);
  }

  private static void together(Job job) throws InterruptedException, ExecutionException {
    CyclicBarrier start = new CyclicBarrier(THREADS);
    List<Callable<Boolean>> tasks = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      int thread = i;
      tasks.add(
          () -> {
            start.await();
            job.run(thread);
            return true;
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Boolean> result : pool.invokeAll(tasks)) {
        result.get();
      }
    } finally {
      pool.shutdown();
    }
  }
}

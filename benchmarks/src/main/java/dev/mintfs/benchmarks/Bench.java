package dev.mintfs.benchmarks;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/** A scratch directory, and the way in which copies are timed and verified there. */
final class Bench implements Closeable {
  /** Something that a run does. */
  interface Step {
    void run() throws IOException;
  }

  /**
   * One way of doing a piece of work.
   *
   * @param prepare runs before each run, untimed
   * @param work is timed
   * @param verify runs after the first and the last run, untimed
   */
  record Trial(Step prepare, Step work, Step verify) {}

  final Path image;
  final Path output;
  private final Path directory;
  private final int runs;

  Bench(Path directory, int runs) {
    this.directory = directory;
    this.runs = runs;
    this.image = directory.resolve("volume.img");
    this.output = directory.resolve("output");
  }

  /** Returns a workload's tree, writing it on first use. */
  Path source(Workload workload, int tenths) throws IOException {
    Path root = directory.resolve(workload + (tenths == 10 ? "" : "-" + tenths));
    if (!Files.exists(root)) {
      workload.write(root, tenths);
    }
    return root;
  }

  /** Times work that copies {@code source} into the root of {@link #image}. */
  Trial put(Format format, Path source, Step work) {
    return new Trial(
        () -> {
          clearOutput();
          format.make(image);
        },
        work,
        () -> {
          format.checkAndExtract(image, output);
          compareWithOutput(source);
        });
  }

  /** Times work that copies a volume, which holds {@code source}, into {@link #output}. */
  Trial get(Format format, Path source, Step work) {
    return new Trial(
        () -> {
          clearOutput();
          format.make(image);
          Program.run(Program.MINTFS, "put", image, source, "/");
        },
        work,
        () -> compareWithOutput(source));
  }

  Trial hostCopy(Path source) {
    return new Trial(
        this::clearOutput,
        () -> Program.run("cp", "-rp", source, output),
        () -> compareWithOutput(source));
  }

  /** Runs the trials in turn, after one unmeasured round, and returns each one's median seconds. */
  double[] medians(Trial... trials) throws IOException {
    return medians(1, runs, trials);
  }

  double[] medians(int warmUps, int rounds, Trial... trials) throws IOException {
    double[][] seconds = new double[trials.length][rounds];
    for (int round = -warmUps; round < rounds; round++) {
      for (int i = 0; i < trials.length; i++) {
        trials[i].prepare().run();
        long start = System.nanoTime();
        trials[i].work().run();
        seconds[i][Math.max(0, round)] = (System.nanoTime() - start) / 1e9;
        if (round == -warmUps || round == rounds - 1) {
          trials[i].verify().run();
        }
      }
    }
    return Stream.of(seconds)
        .mapToDouble(times -> Arrays.stream(times).sorted().toArray()[rounds / 2])
        .toArray();
  }

  int runs() {
    return runs;
  }

  void clearOutput() throws IOException {
    Program.run("rm", "-rf", output);
    Files.createDirectory(output);
  }

  void compareWithOutput(Path source) throws IOException {
    Program.run("diff", "-rq", source, output.resolve(source.getFileName()));
  }

  @Override
  public void close() throws IOException {
    Program.run("rm", "-rf", directory);
  }
}

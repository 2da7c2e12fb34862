package dev.mintfs.benchmarks;

import dev.mintfs.benchmarks.Bench.Step;
import dev.mintfs.benchmarks.Bench.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Makes and extracts ext4 volumes in a heap of 64 MB, beside mke2fs and debugfs. */
final class ExtComparison {
  private static final String SMALL_HEAP = "JAVA_OPTS=-Xmx64m";

  private final Bench bench;

  ExtComparison(Bench bench) {
    this.bench = bench;
  }

  Table table() throws IOException {
    Table table = new Table("Work, in seconds", "e2fsprogs", "mintfs", "÷ e2fsprogs");
    for (Workload workload : List.of(Workload.TREE, Workload.FLAT)) {
      Path source = bench.source(workload, 10);
      double[] times =
          bench.medians(making(source, () -> mke2fs(source)), making(source, () -> format(source)));
      table.row("format --from " + workload, times[0], times[1], times[1] / times[0]);
    }
    Path tree = bench.source(Workload.TREE, 10);
    Files.deleteIfExists(bench.image);
    mke2fs(tree);
    Step get =
        () -> Program.run("env", SMALL_HEAP, Program.MINTFS, "get", bench.image, "/", bench.output);
    double[] times =
        bench.medians(
            new Trial(bench::clearOutput, this::rdump, () -> compare(tree)),
            new Trial(bench::clearOutput, get, () -> compare(tree)));
    table.row("get " + Workload.TREE, times[0], times[1], times[1] / times[0]);
    return table;
  }

  private Trial making(Path source, Step work) {
    return new Trial(
        () -> {
          bench.clearOutput();
          Files.deleteIfExists(bench.image);
        },
        work,
        () -> {
          Program.run("e2fsck", "-fn", bench.image);
          rdump();
          compare(source);
        });
  }

  private void mke2fs(Path source) throws IOException {
    Program.run("mke2fs", "-q", "-t", "ext4", "-d", source, bench.image, "2G");
  }

  private void format(Path source) throws IOException {
    Program.run(
        "env",
        SMALL_HEAP,
        Program.MINTFS,
        "format",
        bench.image,
        "--type=ext4",
        "--size=2G",
        "--from=" + source);
  }

  private void rdump() throws IOException {
    Program.run("debugfs", "-R", "rdump / " + bench.output, bench.image);
  }

  private void compare(Path source) throws IOException {
    Program.run("diff", "-rq", "-x", "lost+found", source, bench.output);
  }
}

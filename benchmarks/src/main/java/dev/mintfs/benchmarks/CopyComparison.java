package dev.mintfs.benchmarks;

import static dev.mintfs.benchmarks.Format.FAT32;
import static java.lang.Double.NaN;

import dev.mintfs.benchmarks.Bench.Step;
import dev.mintfs.benchmarks.Bench.Trial;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Copies into and out of an image, beside cp, mcopy and fat32-lib. */
final class CopyComparison {
  private static final int WARM_UPS = 5;
  private static final int PATIENCE_SECONDS = 30;

  private final Bench bench;

  CopyComparison(Bench bench) {
    this.bench = bench;
  }

  Table wholeProcess() throws IOException {
    Table table =
        new Table(
            "Work, in seconds", "cp", "mcopy", "fat32-lib", "mintfs", "÷ mcopy", "÷ fat32-lib");
    for (Workload workload : List.of(Workload.TREE, Workload.BIG)) {
      Path source = bench.source(workload, 10);
      double[] put =
          bench.medians(
              bench.hostCopy(source), mcopyPut(source), fat32LibPut(source), put(FAT32, source));
      table.row(
          "put " + workload, put[0], put[1], put[2], put[3], put[3] / put[1], put[3] / put[2]);
      double[] get = bench.medians(mcopyGet(source), get(FAT32, source));
      table.row("get " + workload, NaN, get[0], NaN, get[1], get[1] / get[0], NaN);
    }
    Path flat = bench.source(Workload.FLAT, 10);
    double[] put = bench.medians(bench.hostCopy(flat), put(FAT32, flat));
    double library = bench.medians(0, 1, fat32LibPut(flat))[0];
    table.row("put flat", put[0], impatientMcopy(flat), library, put[1], NaN, put[1] / library);
    return table;
  }

  Table warm() throws IOException {
    Table table = new Table("Work, in seconds", "mcopy", "mintfs, warm JVM", "÷ mcopy");
    for (Workload workload : List.of(Workload.TREE, Workload.BIG)) {
      Path source = bench.source(workload, 10);
      Step putHere =
          () -> {
            try (MintFileSystem volume = MintImage.at(bench.image).open()) {
              new TreeCopy().putInto(List.of(source), volume.getPath("/"));
            }
          };
      Step getHere =
          () -> {
            try (MintFileSystem volume = MintImage.at(bench.image).readOnly(true).open()) {
              new TreeCopy().get(List.of(volume.getPath("/")), bench.output);
            }
          };
      double[] put =
          bench.medians(
              WARM_UPS, bench.runs(), mcopyPut(source), bench.put(FAT32, source, putHere));
      table.row("put " + workload, put[0], put[1], put[1] / put[0]);
      double[] get =
          bench.medians(
              WARM_UPS, bench.runs(), mcopyGet(source), bench.get(FAT32, source, getHere));
      table.row("get " + workload, get[0], get[1], get[1] / get[0]);
    }
    return table;
  }

  Trial put(Format format, Path source) {
    return bench.put(
        format, source, () -> Program.run(Program.MINTFS, "put", bench.image, source, "/"));
  }

  Trial get(Format format, Path source) {
    return bench.get(
        format, source, () -> Program.run(Program.MINTFS, "get", bench.image, "/", bench.output));
  }

  // With -m, mcopy keeps modification times, as mintfs does.
  private Trial mcopyPut(Path source) {
    return bench.put(
        FAT32, source, () -> Program.run("mcopy", "-sm", "-i", bench.image, source, "::/"));
  }

  private Trial mcopyGet(Path source) {
    return bench.get(
        FAT32, source, () -> Program.run("mcopy", "-sm", "-i", bench.image, "::/*", bench.output));
  }

  private Trial fat32LibPut(Path source) {
    String classPath = System.getProperty("java.class.path");
    return bench.put(
        FAT32,
        source,
        () ->
            Program.run(
                Program.JAVA,
                "-XX:+UseSerialGC",
                "-cp",
                classPath,
                Fat32LibPut.class.getName(),
                bench.image,
                source));
  }

  /** Returns mcopy's seconds, or a remark if it is still at work when patience ends. */
  private Object impatientMcopy(Path source) throws IOException {
    FAT32.make(bench.image);
    long start = System.nanoTime();
    try {
      Program.run(
          "timeout",
          "-s",
          "KILL",
          PATIENCE_SECONDS,
          "mcopy",
          "-sm",
          "-i",
          bench.image,
          source,
          "::/");
    } catch (IOException e) {
      if (System.nanoTime() - start < PATIENCE_SECONDS * 1e9) {
        throw e;
      }
      return "over " + PATIENCE_SECONDS;
    }
    return (System.nanoTime() - start) / 1e9;
  }
}

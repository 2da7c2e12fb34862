package dev.mintfs.benchmarks;

import static dev.mintfs.benchmarks.Program.MINTFS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.benchmarks.Bench.Step;
import dev.mintfs.benchmarks.Bench.Trial;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** What mintfs costs to start, as work grows, and in memory. */
final class Costs {
  private static final int CLUSTER = 4096;
  private static final int RANDOM_READS = 100_000;

  private final Bench bench;

  Costs(Bench bench) {
    this.bench = bench;
  }

  Table start() throws IOException {
    Path classes = Path.of("benchmarks/target/classes");
    double[] seconds =
        bench.medians(
            3,
            5 * bench.runs(),
            only(() -> Program.run(Program.JAVA, "-cp", classes, Empty.class.getName())),
            only(() -> Program.run(MINTFS, "ls", "examples/images/floppy.st")));
    Table table = new Table("Empty JVM, seconds", "`ls` of a floppy", "Ratio");
    table.row(seconds[0], seconds[1], seconds[1] / seconds[0]);
    return table;
  }

  Table scaling() throws IOException {
    CopyComparison copies = new CopyComparison(bench);
    Table table = new Table("Work, in seconds", "A tenth", "Full size", "Ratio");
    for (Format format : Format.values()) {
      for (Workload workload : Workload.values()) {
        Path small = bench.source(workload, 1);
        Path full = bench.source(workload, 10);
        double[] put = bench.medians(copies.put(format, small), copies.put(format, full));
        table.row(format + " put " + workload, put[0], put[1], put[1] / put[0]);
        double[] get = bench.medians(copies.get(format, small), copies.get(format, full));
        table.row(format + " get " + workload, get[0], get[1], get[1] / get[0]);
      }
      double small = randomReads(format, 10_000);
      double full = randomReads(format, 100_000);
      table.row(format + " random reads, fragmented file", small, full, full / small);
    }
    return table;
  }

  Table memory() throws IOException {
    Table table = new Table("Peak resident MB with -Xmx64m", "put", "get");
    for (Format format : Format.values()) {
      for (Workload workload : Workload.values()) {
        format.make(bench.image);
        measureMemory(table, format + " " + workload, bench.source(workload, 10));
      }
    }
    Files.delete(bench.image);
    Program.run(MINTFS, "format", bench.image, "--type", "fat32", "--size", "1T");
    measureMemory(table, "FAT32 of 1 TiB, tree", bench.source(Workload.TREE, 10));
    return table;
  }

  private void measureMemory(Table table, String name, Path source) throws IOException {
    bench.clearOutput();
    table.row(name, peakMegabytes("put", source, "/"), peakMegabytes("get", "/", bench.output));
    bench.compareWithOutput(source);
  }

  private long peakMegabytes(String command, Object from, Object to) throws IOException {
    Path report = bench.image.resolveSibling("peak");
    Program.run(
        "env",
        "JAVA_OPTS=-Xmx64m",
        "time",
        "-f",
        "%M",
        "-o",
        report,
        MINTFS,
        command,
        bench.image,
        from,
        to);
    return Long.parseLong(Files.readString(report).strip()) * 1024 / 1_000_000;
  }

  /** Times the same number of reads in a file whose every cluster lies apart from the next. */
  private double randomReads(Format format, int clusters) throws IOException {
    format.make(bench.image);
    ByteBuffer buffer = ByteBuffer.allocateDirect(CLUSTER);
    try (MintFileSystem volume = MintImage.at(bench.image).open();
        FileChannel file = FileChannel.open(volume.getPath("/file"), CREATE_NEW, WRITE);
        FileChannel other = FileChannel.open(volume.getPath("/other"), CREATE_NEW, WRITE)) {
      for (int cluster = 0; cluster < clusters; cluster++) {
        file.write(buffer.clear().putInt(0, cluster));
        other.write(buffer.clear());
      }
    }
    Step reads =
        () -> {
          Random random = new Random(1);
          try (MintFileSystem volume = MintImage.at(bench.image).readOnly(true).open();
              FileChannel file = FileChannel.open(volume.getPath("/file"))) {
            for (int i = 0; i < RANDOM_READS; i++) {
              int cluster = random.nextInt(clusters);
              file.read(buffer.clear(), (long) cluster * CLUSTER);
              if (buffer.getInt(0) != cluster) {
                throw new IOException("cluster " + cluster + " was read wrongly");
              }
            }
          }
        };
    return bench.medians(only(reads))[0];
  }

  private static Trial only(Step work) {
    return new Trial(() -> {}, work, () -> {});
  }

  /** The program whose start is the yardstick. */
  public static final class Empty {
    private Empty() {}

    /** Does nothing. */
    public static void main(String[] arguments) {}
  }
}

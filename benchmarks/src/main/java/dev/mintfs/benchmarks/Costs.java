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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
    Path installed = Files.createDirectories(bench.image.resolveSibling("installed"));
    Program.run("cp", "-p", MINTFS, "examples/cli/target/mintfs.jar", installed);
    String cache = "XDG_CACHE_HOME=" + installed.resolve("cache");
    String floppy = "examples/images/floppy.st";
    Path classes = Path.of("benchmarks/target/classes");
    // All three go through env, which one of them needs.
    double[] seconds =
        bench.medians(
            3,
            5 * bench.runs(),
            only(() -> Program.run("env", Program.JAVA, "-cp", classes, Empty.class.getName())),
            only(() -> Program.run("env", cache, installed.resolve("mintfs"), "ls", floppy)),
            only(() -> Program.run("env", MINTFS, "ls", floppy)));
    Table table = new Table("`ls` of a floppy, in seconds", "Empty JVM", "mintfs", "Ratio");
    String java = "Java " + Runtime.version().feature();
    table.row(java + ", installed", seconds[0], seconds[1], seconds[1] / seconds[0]);
    table.row(java + ", in a checkout", seconds[0], seconds[2], seconds[2] / seconds[0]);
    return table;
  }

  Table scaling() throws IOException {
    Table table =
        new Table("Seconds for a tenth, and for all", "FAT32", "Minix V3", "ext4", "exFAT");
    for (Workload workload : Workload.values()) {
      List<Object> puts = new ArrayList<>(List.of("put " + workload));
      List<Object> gets = new ArrayList<>(List.of("get " + workload));
      for (Format format : Format.values()) {
        double[] small = putAndGet(format, bench.source(workload, 1));
        double[] full = putAndGet(format, bench.source(workload, 10));
        puts.add(growth(small[0], full[0]));
        gets.add(growth(small[1], full[1]));
      }
      table.row(puts.toArray());
      table.row(gets.toArray());
    }
    List<Object> reads = new ArrayList<>(List.of("random reads"));
    for (Format format : Format.values()) {
      reads.add(growth(randomReads(format, 10_000), randomReads(format, 100_000)));
    }
    table.row(reads.toArray());
    return table;
  }

  /** Each get reads what the put before it wrote. */
  private double[] putAndGet(Format format, Path source) throws IOException {
    return bench.medians(
        new Trial(
            () -> format.make(bench.image),
            () -> Program.run(MINTFS, "put", bench.image, source, "/"),
            () -> format.check(bench.image)),
        new Trial(
            bench::clearOutput,
            () -> Program.run(MINTFS, "get", bench.image, "/", bench.output),
            () -> bench.compareWithOutput(source)));
  }

  private static String growth(double small, double full) {
    return String.format(Locale.ROOT, "%.2f, %.2f (× %.1f)", small, full, full / small);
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

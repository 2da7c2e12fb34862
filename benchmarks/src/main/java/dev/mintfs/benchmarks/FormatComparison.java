package dev.mintfs.benchmarks;

import dev.mintfs.benchmarks.Bench.Trial;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The drivers beside each other. */
final class FormatComparison {

  private final Bench bench;
  private final CopyComparison copies;

  FormatComparison(Bench bench) {
    this.bench = bench;
    this.copies = new CopyComparison(bench);
  }

  Table besideFat32() throws IOException {
    Table table =
        new Table("Work", "FAT32, seconds", "Minix V3 ÷ FAT32", "ext4 ÷ FAT32", "exFAT ÷ FAT32");
    for (Workload workload : Workload.values()) {
      Path source = bench.source(workload, 10);
      for (String verb : List.of("put", "get")) {
        List<Trial> trials = new ArrayList<>();
        for (Format format : Format.values()) {
          trials.add(verb.equals("put") ? copies.put(format, source) : copies.get(format, source));
        }
        double[] took = bench.medians(trials.toArray(Trial[]::new));
        table.row(
            verb + " " + workload,
            took[0],
            took[1] / took[0],
            took[2] / took[0],
            took[3] / took[0]);
      }
    }
    return table;
  }
}

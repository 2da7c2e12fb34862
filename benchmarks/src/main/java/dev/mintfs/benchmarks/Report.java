package dev.mintfs.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the sections that are named, or all, from the root of a checkout. */
public final class Report {
  private static final List<String> SECTIONS =
      List.of("copy", "formats", "ext", "warm", "files", "start", "scaling", "memory", "cache");

  private Report() {}

  /** Takes the names of sections. */
  public static void main(String[] arguments) throws IOException, RunnerException {
    List<String> sections = arguments.length == 0 ? SECTIONS : List.of(arguments);
    if (!SECTIONS.containsAll(sections)) {
      System.err.println("the sections are " + String.join(", ", SECTIONS));
      System.exit(2);
    }
    Map<String, String> environment = System.getenv();
    Path parent = Path.of(environment.getOrDefault("BENCH_DIR", "/dev/shm"));
    int runs = Integer.parseInt(environment.getOrDefault("BENCH_RUNS", "5"));
    try (Bench bench = new Bench(Files.createTempDirectory(parent, "mintfs-bench"), runs)) {
      for (String section : sections) {
        Table table =
            switch (section) {
              case "copy" -> new CopyComparison(bench).wholeProcess();
              case "warm" -> new CopyComparison(bench).warm();
              case "formats" -> new FormatComparison(bench).besideFat32();
              case "ext" -> new ExtComparison(bench).table();
              case "files" -> new FilesComparison(bench).run();
              case "start" -> new Costs(bench).start();
              case "scaling" -> new Costs(bench).scaling();
              case "memory" -> new Costs(bench).memory();
              default -> CacheComparison.run();
            };
        System.out.println("## " + section + "\n\n" + table);
      }
    }
  }
}

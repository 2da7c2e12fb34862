package dev.mintfs.cli.simulate;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The options that say what the callers do. */
final class WorkloadOptions {
  private static final int MOST_CALLERS = 256;

  static final Option TRACE =
      Option.value("trace", "FILE", "Read these blocks, one number a line; - is standard input.");
  static final Option THINK =
      Option.value("think", "MICROS", "The pause after each access (1000; for a trace, 0).");

  private static final Option PATTERN =
      Option.value(
              "pattern",
              "LIST",
              "uniform, hot-cold (default), sequential, loop; dealt to the callers.")
          .suggesting(Names.all(Pattern.values()));
  private static final Option CALLERS =
      Option.value("callers", "N", "How many callers (4, or one for each pattern of a list).");
  private static final Option ACCESSES =
      Option.value("accesses", "N", "How many accesses each caller makes (5000).");
  private static final Option WRITES =
      Option.value("writes", "PERCENT", "The accesses that also change their block (20).");
  private static final Option DISK =
      Option.value("disk", "N", "The disk's size in blocks (50000).");
  private static final Option LOOP = Option.value("loop", "N", "The blocks in a loop (500).");
  private static final Option SEED = Option.value("seed", "N", "Seeds the random choices (1).");

  /** The options that make no sense with a trace. */
  static final List<Option> SYNTHETIC =
      List.of(PATTERN, CALLERS, ACCESSES, WRITES, DISK, LOOP, SEED);

  private WorkloadOptions() {}

  static Workload workload(Arguments arguments, Context context) throws IOException {
    String trace = arguments.text(TRACE);
    long micros = arguments.number(THINK, 0, 1_000_000, trace == null ? 1000 : 0);
    Duration thinking = Duration.ofNanos(micros * 1000);
    if (trace == null) {
      return synthetic(arguments, thinking);
    }
    for (Option option : SYNTHETIC) {
      if (arguments.has(option)) {
        throw new UsageException(option + " does not go with " + TRACE);
      }
    }
    return recorded(trace, thinking, context);
  }

  private static Workload recorded(String name, Duration thinking, Context context)
      throws IOException {
    if (name.equals("-")) {
      return read("standard input", "standard input", context.in(), thinking);
    }
    Path file = context.hostPath(name);
    try (InputStream in = Files.newInputStream(file)) {
      return read(name, String.valueOf(file.getFileName()), in, thinking);
    }
  }

  private static Workload read(String source, String title, InputStream in, Duration thinking)
      throws IOException {
    try {
      return Trace.workload(title, TraceReader.read(in), thinking);
    } catch (IOException e) {
      throw Errors.about(source, e);
    }
  }

  private static Workload synthetic(Arguments arguments, Duration thinking) {
    List<Pattern> patterns = Names.choices(arguments, PATTERN, Pattern.HOT_COLD);
    int listed = patterns.size();
    long callers = arguments.number(CALLERS, listed, MOST_CALLERS, listed == 1 ? 4 : listed);
    int accesses = (int) arguments.number(ACCESSES, 1, 100_000_000, 5000);
    double writeShare = arguments.number(WRITES, 0, 100, 20) / 100.0;
    long disk = arguments.number(DISK, 10, 1L << 40, 50_000);
    long loop = arguments.number(LOOP, 1, disk, Math.min(500, disk));
    SplittableRandom seeds = new SplittableRandom(arguments.number(SEED, 0, Long.MAX_VALUE, 1));
    List<Workload.Script> scripts = new ArrayList<>();
    for (int i = 0; i < callers; i++) {
      Pattern pattern = patterns.get(i % listed);
      long home = disk * i / callers;
      long seed = seeds.nextLong();
      scripts.add(
          new Workload.Script(
              Names.of(pattern), accesses, () -> pattern.blocks(disk, home, loop, seed)));
    }
    String name =
        (callers == 1 ? "1 caller, " : callers + " callers, ")
            + String.join(" and ", patterns.stream().distinct().map(Names::of).toList());
    return new Workload(name, disk, thinking, writeShare, seeds.nextLong(), scripts);
  }
}

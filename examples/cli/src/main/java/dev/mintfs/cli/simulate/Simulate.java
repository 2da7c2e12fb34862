package dev.mintfs.cli.simulate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.cache.Policy;
import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.Level;
import dev.mintfs.hdi.sim.Scheduler;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code mintfs simulate}. */
public final class Simulate implements Command {
  private static final long DEFAULT_BLOCKS = 1000;
  private static final long MOST_BLOCKS = 1L << 40;
  private static final long DEFAULT_CHUNK = 64 << 10;

  private static final Option BLOCKS =
      Option.value("blocks", "LIST", "Cache sizes, in blocks of 512 bytes (1000).");
  private static final Option POLICY =
      Option.value("policy", "LIST", "adaptive (default), lru, clock, or all.")
          .suggesting(Names.all(Policy.values()));
  private static final Option SCHEDULER =
      Option.value(
              "scheduler",
              "LIST",
              "fcfs, elevator, deadline (default), fair, anticipatory, or all.")
          .suggesting(Names.all(Scheduler.values()));
  private static final Option LEVEL =
      Option.value("level", "LIST", "single (default), or an array: linear, 0, 1, 5; or all.")
          .suggesting("single", "linear", "0", "1", "5", "all");
  private static final Option MEMBERS = Option.value("members", "N", "The disks in an array (4).");
  private static final Option CHUNK =
      Option.value("chunk", "SIZE", "The chunk of RAID 0 and 5 (64K).");
  private static final Option READ_AHEAD = Option.flag("read-ahead", "Let the cache read ahead.");
  private static final Option NO_MERGE =
      Option.flag("no-merge", "Do not merge neighbours in the disk's queue.");
  private static final Option BY_CALLER = Option.flag("by-caller", "Show how each caller fared.");
  private static final Option JSON =
      Option.flag("json", "Print an object, or for several runs an array of them.");
  private static final Option CHART =
      Option.value("chart", "FILE", "Draw hit ratio against cache size, as SVG.");
  private static final Option HEAD_CHART =
      Option.value("head-chart", "FILE", "Draw the head's first three seconds, as SVG.");

  @Override
  public Syntax syntax() {
    return Syntax.of("simulate", "Compare cache policies and disk schedulers.")
        .options(WorkloadOptions.TRACE, BLOCKS, POLICY, SCHEDULER, READ_AHEAD, NO_MERGE)
        .options(LEVEL, MEMBERS, CHUNK)
        .options(WorkloadOptions.SYNTHETIC)
        .options(WorkloadOptions.THINK, BY_CALLER, JSON, CHART, HEAD_CHART)
        .detail(
            "Replays a trace (plain, .gz or .xz), or runs callers that read and change blocks,"
                + " through the real cache on a simulated disk. Every read is verified. Time is"
                + " virtual, and the same options always give the same figures.")
        .detail(
            "A LIST has commas. There is one run for each combination of policy, size,"
                + " scheduler and level. Latency is what a caller waits for an access, hits included.")
        .example("--pattern loop --policy all --blocks 500,1000,4000")
        .example("--pattern sequential --scheduler all --head-chart head.svg")
        .example("--pattern uniform --callers 16 --level all")
        .example("--trace blocks.txt.xz --blocks 5000 --json");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    List<Setup> setups = setups(arguments);
    Path chart = chartFile(arguments.text(CHART), context);
    Path headChart = chartFile(arguments.text(HEAD_CHART), context);
    if (chart != null && chart.equals(headChart)) {
      throw new UsageException(CHART + " and " + HEAD_CHART + " name the same file");
    }
    if (headChart != null
        && setups.stream().anyMatch(setup -> setup.level() != Arrangement.SINGLE)) {
      throw new UsageException(HEAD_CHART + " draws a single disk, and no array");
    }
    Workload workload = WorkloadOptions.workload(arguments, context);
    List<Result> results = play(workload, setups, context);
    Report report = new Report(results, arguments.has(BY_CALLER));
    if (arguments.has(JSON)) {
      report.printJson(context.out());
    } else {
      report.printTable(context.out());
    }
    if (chart != null) {
      Files.writeString(chart, HitChart.of(workload, results));
    }
    if (headChart != null) {
      Files.writeString(headChart, HeadChart.of(workload, results));
    }
    return OK;
  }

  private static List<Result> play(Workload workload, List<Setup> setups, Context context)
      throws IOException {
    List<Result> results = new ArrayList<>();
    try {
      for (Setup setup : setups) {
        Rack rack = setup.level().build(workload.diskBlocks(), setup);
        results.add(new Run(workload, setup, rack, context.interruption()).play());
      }
    } catch (OutOfMemoryError e) {
      throw new IOException("out of memory; try fewer --blocks, or JAVA_OPTS=-Xmx4g", e);
    }
    return results;
  }

  private static List<Setup> setups(Arguments arguments) {
    List<Long> sizes = Names.items(arguments, BLOCKS).stream().map(Simulate::size).toList();
    boolean readAhead = arguments.has(READ_AHEAD);
    boolean merging = !arguments.has(NO_MERGE);
    int members = (int) arguments.number(MEMBERS, 2, 64, 4);
    long chunk = chunk(arguments);
    List<Setup> setups = new ArrayList<>();
    for (long blocks : sizes.isEmpty() ? List.of(DEFAULT_BLOCKS) : sizes) {
      for (Policy policy : Names.choices(arguments, POLICY, Policy.ADAPTIVE)) {
        for (Scheduler scheduler : Names.choices(arguments, SCHEDULER, Scheduler.DEADLINE)) {
          for (Arrangement level : Names.choices(arguments, LEVEL, Arrangement.SINGLE)) {
            setups.add(
                new Setup(policy, blocks, scheduler, readAhead, merging, level, members, chunk));
          }
        }
      }
    }
    return setups;
  }

  private static long chunk(Arguments arguments) {
    for (Option option : List.of(MEMBERS, CHUNK)) {
      if (arguments.has(option) && !arguments.has(LEVEL)) {
        throw new UsageException(option + " needs " + LEVEL);
      }
    }
    long chunk = arguments.size(CHUNK, DEFAULT_CHUNK);
    try {
      ArrayPlan.of(Level.RAID0).chunk(chunk);
    } catch (IllegalArgumentException e) {
      throw new UsageException(CHUNK + ": " + e.getMessage());
    }
    return chunk;
  }

  private static long size(String text) {
    long blocks = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : 0;
    // This also refuses the second half of 10,000.
    if (blocks == 0 || blocks > MOST_BLOCKS || text.startsWith("0")) {
      throw new UsageException(BLOCKS + " takes numbers from 1 to 2^40, not '" + text + "'");
    }
    return blocks;
  }

  /** A chart may replace an earlier one, but not a trace or an image that was named by mistake. */
  private static @Nullable Path chartFile(@Nullable String name, Context context)
      throws IOException {
    if (name == null) {
      return null;
    }
    Path file = context.hostPath(name).normalize();
    if (Files.isRegularFile(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        if (!Svg.START.startsWith(new String(in.readNBytes(Svg.START.length()), ISO_8859_1))) {
          throw new IOException(
              name + ": exists and is no chart; remove it or choose another name");
        }
      }
    }
    return file;
  }
}

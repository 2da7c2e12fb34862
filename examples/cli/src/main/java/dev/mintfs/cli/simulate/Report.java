package dev.mintfs.cli.simulate;

import dev.mintfs.cli.frame.Output;
import dev.mintfs.cli.frame.Table;
import dev.mintfs.hdi.sim.DiskStats;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Prints results as a table or as JSON. */
final class Report {
  private final List<Result> results;
  private final boolean byCaller;
  private final boolean withLevel;

  Report(List<Result> results, boolean byCaller) {
    this.results = results;
    this.byCaller = byCaller;
    withLevel = results.stream().anyMatch(result -> result.setup().level() != Arrangement.SINGLE);
  }

  void printTable(Output out) throws IOException {
    Table table = new Table(withLevel ? "llrlrrrrrr" : "lrlrrrrrr");
    row(
        table,
        "level",
        "policy",
        "blocks",
        "scheduler",
        "hits %",
        "transfers",
        "cylinders",
        "mean ms",
        "worst ms",
        "time s");
    for (Result result : results) {
      row(
          table,
          Names.of(result.setup().level()),
          Names.of(result.setup().policy()),
          result.setup().blocks(),
          Names.of(result.setup().scheduler()),
          decimal(100 * result.cache().hitRatio()),
          result.total(DiskStats::transfers),
          result.total(DiskStats::seekDistance),
          decimal(result.latencies().meanMillis()),
          decimal(result.latencies().worstMillis()),
          seconds(result.elapsed()));
      for (Result.Caller caller : byCaller ? result.callers() : List.<Result.Caller>of()) {
        row(
            table,
            "",
            "  caller " + caller.number(),
            "",
            caller.pattern(),
            "",
            "",
            "",
            decimal(caller.latencies().meanMillis()),
            decimal(caller.latencies().worstMillis()),
            seconds(caller.finished()));
      }
    }
    table.print(out);
  }

  private void row(Table table, String level, Object... rest) {
    List<Object> cells = new ArrayList<>(withLevel ? List.of(level) : List.of());
    cells.addAll(List.of(rest));
    table.row(cells.toArray());
  }

  /** Prints one object for one run, and an array of them for several. */
  void printJson(Output out) throws IOException {
    List<Map<String, Object>> objects = results.stream().map(this::object).toList();
    out.json(objects.size() == 1 ? objects.get(0) : objects);
  }

  private Map<String, Object> object(Result result) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("policy", Names.of(result.setup().policy()));
    object.put("blocks", result.setup().blocks());
    object.put("scheduler", Names.of(result.setup().scheduler()));
    object.put("readAhead", result.setup().readAhead());
    object.put("merging", result.setup().merging());
    if (withLevel) {
      object.put("level", Names.of(result.setup().level()));
      object.put("disks", result.disks().size());
    }
    object.put("accesses", result.latencies().count());
    object.put("hits", result.cache().hits());
    object.put("misses", result.cache().misses());
    object.put("hitRatio", result.cache().hitRatio());
    object.put("requests", result.total(DiskStats::requests));
    object.put("transfers", result.total(DiskStats::transfers));
    object.put("seekCylinders", result.total(DiskStats::seekDistance));
    putTimes(object, result.latencies(), result.elapsed());
    if (byCaller) {
      object.put("callers", result.callers().stream().map(Report::object).toList());
    }
    return object;
  }

  private static Map<String, Object> object(Result.Caller caller) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("caller", caller.number());
    object.put("pattern", caller.pattern());
    putTimes(object, caller.latencies(), caller.finished());
    return object;
  }

  private static void putTimes(Map<String, Object> object, Latencies latencies, Duration elapsed) {
    object.put("meanLatencyMs", thousandths(latencies.meanMillis()));
    object.put("worstLatencyMs", thousandths(latencies.worstMillis()));
    object.put("seconds", thousandths(Latencies.millis(elapsed) / 1000));
  }

  private static double thousandths(double value) {
    return Math.rint(value * 1000) / 1000;
  }

  private static String seconds(Duration time) {
    return decimal(Latencies.millis(time) / 1000);
  }

  private static String decimal(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }
}

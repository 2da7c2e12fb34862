package dev.mintfs.cli.simulate;

import dev.mintfs.hdi.sim.Request;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Where the head was at the start of each run: one panel a run, one dot a request. */
final class HeadChart {
  private static final int WIDTH = 760;
  private static final int LEFT = 110;
  private static final int RIGHT = 640;
  private static final int TITLE = 40;
  private static final int PANEL = 130;
  private static final int CAPTION = 26;
  private static final int FOOT = 50;
  private static final int TICKS = 6;
  private static final int MOST_KEYS = 7;

  private final Svg svg;
  private final long lastBlock;
  private final NavigableSet<Long> callers = new TreeSet<>();

  private HeadChart(Workload workload, int panels) {
    svg = new Svg(WIDTH, TITLE + panels * PANEL + FOOT, "Head movement: " + workload.name());
    lastBlock = Math.max(1, workload.diskBlocks() - 1);
  }

  static String of(Workload workload, List<Result> results) {
    HeadChart chart = new HeadChart(workload, results.size());
    int bottom = TITLE;
    for (Result result : results) {
      bottom += PANEL;
      chart.drawFrame(result.setup(), bottom);
      chart.drawPath(result, bottom);
    }
    chart.drawTimes(bottom);
    chart.drawLegend();
    return chart.svg.finish();
  }

  private void drawFrame(Setup setup, int bottom) {
    double top = y(lastBlock, bottom);
    String cache = Names.of(setup.policy()) + " cache of " + setup.blocks() + " blocks";
    svg.label(LEFT, top - 11, "start", Names.of(setup.scheduler()) + " (" + cache + ")");
    svg.line(Svg.GRID, 1, LEFT, top, RIGHT, top, RIGHT, bottom, LEFT, bottom, LEFT, top);
    svg.label(LEFT - 8, top, "end", Long.toString(lastBlock));
    svg.label(LEFT - 8, (top + bottom) / 2, "end", "block");
    svg.label(LEFT - 8, bottom, "end", "0");
  }

  private void drawPath(Result result, int bottom) {
    List<Request> requests =
        result.recorded().stream()
            .filter(request -> request.finishedAt().compareTo(SingleRack.RECORDED) <= 0)
            .sorted(Comparator.comparing(Request::finishedAt))
            .toList();
    double[] points = new double[2 * requests.size()];
    for (int i = 0; i < requests.size(); i++) {
      points[2 * i] = x(requests.get(i).finishedAt());
      points[2 * i + 1] = y(requests.get(i).sector(), bottom);
    }
    svg.line("#bbb", 1, points);
    for (int i = 0; i < requests.size(); i++) {
      long caller = requests.get(i).caller();
      callers.add(caller);
      svg.dot(colour(caller), 2, points[2 * i], points[2 * i + 1]);
    }
  }

  private void drawTimes(int bottom) {
    for (int tick = 0; tick <= TICKS; tick++) {
      Duration time = SingleRack.RECORDED.multipliedBy(tick).dividedBy(TICKS);
      svg.label(x(time), bottom + 14, "middle", Long.toString(time.toMillis()));
    }
    svg.label((LEFT + RIGHT) / 2.0, bottom + 34, "middle", "milliseconds");
  }

  private void drawLegend() {
    int y = TITLE + CAPTION;
    for (long caller : callers.stream().limit(MOST_KEYS).toList()) {
      String name =
          caller == Link.WRITE_BACK
              ? "write-back"
              : caller == Link.READ_AHEAD ? "read-ahead" : "caller " + caller;
      svg.key(colour(caller), RIGHT + 20, y, name);
      y += 20;
    }
  }

  private static String colour(long caller) {
    if (caller == Link.WRITE_BACK) {
      return "#666";
    }
    return caller == Link.READ_AHEAD ? "#60c" : Svg.colour((int) caller - 1);
  }

  private static double x(Duration time) {
    return LEFT + (RIGHT - LEFT) * Latencies.millis(time) / Latencies.millis(SingleRack.RECORDED);
  }

  private double y(long block, int bottom) {
    return bottom - (PANEL - CAPTION) * ((double) block / lastBlock);
  }
}

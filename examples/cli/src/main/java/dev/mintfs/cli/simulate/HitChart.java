package dev.mintfs.cli.simulate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Hit ratio against cache size on a logarithmic axis, with a line for each policy. */
final class HitChart {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 400;
  private static final int LEFT = 60;
  private static final int RIGHT = 580;
  private static final int TOP = 50;
  private static final int BOTTOM = 350;
  private static final int DIGIT_WIDTH = 8;

  private final Svg svg;
  private final NavigableSet<Long> sizes = new TreeSet<>();
  private final Map<String, List<Result>> lines = new LinkedHashMap<>();

  private HitChart(Workload workload, List<Result> results) {
    svg = new Svg(WIDTH, HEIGHT, "Hit ratio: " + workload.name());
    boolean oneScheduler =
        results.stream().map(result -> result.setup().scheduler()).distinct().count() == 1;
    for (Result result : results) {
      Setup setup = result.setup();
      String level = setup.level() == Arrangement.SINGLE ? "" : ", " + Names.of(setup.level());
      String scheduler = oneScheduler ? "" : ", " + Names.of(setup.scheduler());
      sizes.add(setup.blocks());
      lines
          .computeIfAbsent(Names.of(setup.policy()) + scheduler + level, name -> new ArrayList<>())
          .add(result);
    }
  }

  static String of(Workload workload, List<Result> results) {
    HitChart chart = new HitChart(workload, results);
    chart.drawAxes();
    chart.drawLines();
    return chart.svg.finish();
  }

  private void drawAxes() {
    for (int percent = 0; percent <= 100; percent += 20) {
      double y = y(percent / 100.0);
      svg.line(Svg.GRID, 1, LEFT, y, RIGHT, y);
      svg.label(LEFT - 8, y, "end", percent + "%");
    }
    double free = 0;
    for (long size : sizes) {
      String label = Long.toString(size);
      double half = label.length() * DIGIT_WIDTH / 2.0;
      svg.line(Svg.GRID, 1, x(size), TOP, x(size), BOTTOM);
      if (x(size) - half > free) {
        svg.label(x(size), BOTTOM + 14, "middle", label);
        free = x(size) + half;
      }
    }
    svg.label((LEFT + RIGHT) / 2.0, BOTTOM + 34, "middle", "cache size in blocks");
  }

  private void drawLines() {
    int index = 0;
    for (Map.Entry<String, List<Result>> line : lines.entrySet()) {
      List<Result> results = line.getValue();
      results.sort(Comparator.comparingLong(result -> result.setup().blocks()));
      String colour = Svg.colour(index);
      double[] points = new double[2 * results.size()];
      for (int i = 0; i < results.size(); i++) {
        points[2 * i] = x(results.get(i).setup().blocks());
        points[2 * i + 1] = y(results.get(i).cache().hitRatio());
        svg.dot(colour, 3, points[2 * i], points[2 * i + 1]);
      }
      svg.line(colour, 2, points);
      svg.key(colour, RIGHT + 20, TOP + 20.0 * index++, line.getKey());
    }
  }

  private double x(long size) {
    double span = Math.log((double) sizes.last() / sizes.first());
    double share = span == 0 ? 0.5 : Math.log((double) size / sizes.first()) / span;
    return LEFT + (RIGHT - LEFT) * share;
  }

  private static double y(double ratio) {
    return BOTTOM - (BOTTOM - TOP) * ratio;
  }
}

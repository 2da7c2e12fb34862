package dev.mintfs.cli.simulate;

import java.time.Duration;

/** How long accesses took, hits included. */
final class Latencies {
  private long count;
  private double totalMillis;
  private double worstMillis;

  static double millis(Duration time) {
    return (double) time.toNanos() / 1e6;
  }

  void add(Duration latency) {
    count++;
    totalMillis += millis(latency);
    worstMillis = Math.max(worstMillis, millis(latency));
  }

  long count() {
    return count;
  }

  double meanMillis() {
    return totalMillis / (double) count;
  }

  double worstMillis() {
    return worstMillis;
  }
}

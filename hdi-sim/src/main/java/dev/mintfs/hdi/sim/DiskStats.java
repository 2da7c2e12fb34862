package dev.mintfs.hdi.sim;

import java.time.Duration;

/** What a {@link SimulatedDisk} had completed at one moment. Flushes are not counted. */
public final class DiskStats {
  static final DiskStats NONE = new DiskStats(0, 0, 0, 0, 0);

  private final long requests;
  private final long transfers;
  private final long seekDistance;
  private final double totalLatency;
  private final long worstLatency;

  private DiskStats(
      long requests, long transfers, long seekDistance, double totalLatency, long worstLatency) {
    this.requests = requests;
    this.transfers = transfers;
    this.seekDistance = seekDistance;
    this.totalLatency = totalLatency;
    this.worstLatency = worstLatency;
  }

  DiskStats plus(Transfer transfer, long cylinders) {
    double total = totalLatency;
    long worst = worstLatency;
    for (Request request : transfer.requests) {
      long latency = request.finished - request.submitted;
      total += (double) latency;
      worst = Math.max(worst, latency);
    }
    return new DiskStats(
        requests + transfer.requests.size(), transfers + 1, seekDistance + cylinders, total, worst);
  }

  /** Returns the reads and writes that were asked for. */
  public long requests() {
    return requests;
  }

  /** Returns the transfers that served them, which are fewer where neighbours were merged. */
  public long transfers() {
    return transfers;
  }

  /** Returns the cylinders that the head has crossed in seeks. */
  public long seekDistance() {
    return seekDistance;
  }

  /** Returns the mean {@link Request#latency}; zero before any request. */
  public Duration meanLatency() {
    return Duration.ofNanos(Math.round(totalLatency / Math.max(1, requests)));
  }

  /** Returns the longest {@link Request#latency}. */
  public Duration worstLatency() {
    return Duration.ofNanos(worstLatency);
  }

  @Override
  public String toString() {
    return requests + " requests, " + transfers + " transfers, " + seekDistance + " cylinders";
  }
}

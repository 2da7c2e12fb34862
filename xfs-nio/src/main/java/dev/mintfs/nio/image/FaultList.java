package dev.mintfs.nio.image;

import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Collects what a check reports. */
public final class FaultList implements Check {
  private final boolean repairing;
  private final DoubleConsumer progress;
  private final List<Fault> faults = new ArrayList<>();

  public FaultList(boolean repairing, DoubleConsumer progress) {
    this.repairing = repairing;
    this.progress = progress;
  }

  @Override
  public boolean repairing() {
    return repairing;
  }

  @Override
  public void report(Fault fault) {
    faults.add(fault);
  }

  @Override
  public void progress(long done, long total) {
    if (total > 0) {
      progress.accept(Math.min(1, (double) done / total));
    }
  }

  public List<Fault> toList() {
    return List.copyOf(faults);
  }
}

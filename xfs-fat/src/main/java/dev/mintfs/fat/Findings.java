package dev.mintfs.fat;

import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes the faults of a check on, and weighs them. */
final class Findings {
  /** What a fault weighs that costs data. Any other weighs 1. */
  static final int DATA_WEIGHT = 1 << 20;

  final boolean repairing;

  private final @Nullable Check check;

  /** A repair may walk the tree more than once, and would meet these again. */
  private final Set<Fault> beyondRepair = new HashSet<>();

  private long weight;

  /** Without a {@code check} it only weighs. */
  Findings(@Nullable Check check) {
    this.check = check;
    repairing = check != null && check.repairing();
  }

  /** Reports a fault, and returns whether the caller is to make the repair that it names. */
  boolean mend(FaultKind kind, String place, String problem, String repair) {
    weight += kind.costsData() ? DATA_WEIGHT : 1;
    if (check != null) {
      check.report(new Fault(kind.id(), place, problem, repairing ? repair : ""));
    }
    return repairing;
  }

  /** Reports a fault that stays. */
  void leave(FaultKind kind, String place, String problem) {
    if (!repairing || beyondRepair.add(new Fault(kind.id(), place, problem, ""))) {
      mend(kind, place, problem, "");
    }
  }

  void progress(long done, long total) {
    if (check != null) {
      check.progress(Math.min(done, total), total);
    }
  }

  /** Returns how bad the faults so far are. */
  long weight() {
    return weight;
  }

  /** Returns a number with its noun, such as {@code 1 cluster} or {@code 2 clusters}. */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}

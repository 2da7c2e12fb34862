package dev.mintfs.fat.check;

import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes the faults of a check on, and weighs them. */
final class FaultLog {
  /** What a fault weighs that costs data. Any other weighs 1. */
  private static final int DATA_WEIGHT = 1 << 20;

  final boolean repairing;

  /** Whether harmless faults that are costly to find may be left out. */
  final boolean hurried;

  private final @Nullable Check check;

  /** A repair may walk the tree more than once, and would meet these again. */
  private final Set<Fault> beyondRepair = new HashSet<>();

  private long weight;
  private long wholeFiles;

  /** Without a {@code check} it only weighs. */
  FaultLog(@Nullable Check check) {
    this.check = check;
    repairing = check != null && check.repairing();
    hurried = check == null || check.isBeforeWriting();
  }

  /** Reports a fault, and returns whether the caller is to make the repair that it names. */
  boolean mend(FaultKind kind, String place, String problem, String repair) {
    return mend(kind, kind.severity(), place, problem, repair);
  }

  /** Does the same for a fault that writing may or may not make worse. */
  boolean mend(FaultKind kind, boolean grave, String place, String problem, String repair) {
    return mend(kind, grave ? Severity.BLOCKS_WRITING : Severity.HARMLESS, place, problem, repair);
  }

  private boolean mend(
      FaultKind kind, Severity severity, String place, String problem, String repair) {
    weight += kind.costsData() ? DATA_WEIGHT : 1;
    if (check != null) {
      check.report(new Fault(kind.id(), place, problem, repairing ? repair : "", severity));
    }
    return repairing;
  }

  void suspectDamage() {
    if (check != null) {
      check.suspectDamage();
    }
  }

  /** Notes a file that can be read to its end. */
  void foundWhole() {
    wholeFiles++;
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

  /** Returns whether more of the files are whole here, or else fewer of them harmed. */
  boolean savesMoreThan(FaultLog other) {
    return wholeFiles != other.wholeFiles
        ? wholeFiles > other.wholeFiles
        : weight / DATA_WEIGHT < other.weight / DATA_WEIGHT;
  }

  boolean isBetterThan(FaultLog other) {
    return savesMoreThan(other) || (!other.savesMoreThan(this) && weight < other.weight);
  }

  boolean isEmpty() {
    return weight == 0;
  }

  /** Returns a number with its noun, such as {@code 1 cluster} or {@code 2 clusters}. */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}

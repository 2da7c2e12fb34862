package dev.mintfs.fat.check;

import dev.mintfs.parts.CheckLog;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.util.HashSet;
import java.util.Set;

/** The log of a check, which also weighs the faults. */
final class FaultLog extends CheckLog {
  /** What a fault weighs that costs data. Any other weighs 1. */
  private static final int DATA_WEIGHT = 1 << 20;

  /** A repair may walk the tree more than once, and would meet these again. */
  private final Set<Fault> beyondRepair = new HashSet<>();

  private long weight;
  private long wholeFiles;

  FaultLog(Check check) {
    super(check);
  }

  /** Makes one that only weighs. */
  FaultLog() {
    super(new Unheard());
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
    report(severity, kind.id(), place, problem, isRepairing() ? repair : "");
    return isRepairing();
  }

  /** Notes a file that can be read to its end. */
  void foundWhole() {
    wholeFiles++;
  }

  /** Reports a fault that stays. */
  void leave(FaultKind kind, String place, String problem) {
    if (!isRepairing() || beyondRepair.add(new Fault(kind.id(), place, problem, ""))) {
      mend(kind, place, problem, "");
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

  private static final class Unheard implements Check {
    @Override
    public boolean repairing() {
      return false;
    }

    @Override
    public boolean isBeforeWriting() {
      return true;
    }

    @Override
    public void report(Fault fault) {}
  }
}

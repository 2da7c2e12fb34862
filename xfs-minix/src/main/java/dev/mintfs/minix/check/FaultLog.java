package dev.mintfs.minix.check;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.recognition.LayoutSearch;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reports the faults of one check, and runs their repairs if that is wanted. */
public final class FaultLog {
  private static final int MAX_HELD_INODES = 4096;

  /** Whether the only question is if the volume may be written. */
  final boolean isBeforeWriting;

  private final Check check;
  private final WriteOrder order;

  /** Faults of inodes, held back until the walk of the tree can give them a path. */
  private final Map<Integer, List<Fault>> held = new LinkedHashMap<>();

  private boolean repairing;
  private boolean changed;

  private boolean doubted;

  FaultLog(Check check, WriteOrder order) {
    this.check = check;
    this.order = order;
    repairing = check.repairing();
    isBeforeWriting = check.isBeforeWriting();
  }

  void suspectDamage() {
    check.suspectDamage();
  }

  void progress(long done, long total) {
    check.progress(done, total);
  }

  boolean isRepairing() {
    return repairing;
  }

  /** Makes the rest of the run a mere check, because a change could now destroy data. */
  void stopRepairing() {
    repairing = false;
  }

  boolean hasChangedVolume() {
    return changed;
  }

  /** Runs a repair if repairs are wanted, and returns whether it was made. */
  boolean attempt(Repair repair) throws IOException {
    if (!repairing) {
      return false;
    }
    order.begin();
    changed = true;
    try {
      repair.run();
      return true;
    } catch (MintException e) {
      if (e.code() != ErrorCode.ENOSPC
          && e.code() != ErrorCode.EMLINK
          && e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      return false;
    }
  }

  /** Attempts a repair, reports a fault that blocks writing, and returns whether it is gone. */
  boolean mend(String kind, String place, String problem, String remedy, Repair repair)
      throws IOException {
    boolean mended = attempt(repair);
    report(Severity.BLOCKS_WRITING, kind, place, problem, mended ? remedy : "");
    return mended;
  }

  void report(Severity severity, String kind, String place, String problem, String remedy) {
    check.report(new Fault(kind, place, problem, remedy, severity));
  }

  /** Reports that the volume contradicts its superblock, which ends the repair. */
  void doubtGeometry(String objection) {
    // Before a write no correction has been tried, and the fault that raised the doubt is grave.
    if (!isBeforeWriting && !doubted) {
      doubted = true;
      stopRepairing();
      check.report(LayoutSearch.doubt(objection));
    }
  }

  /** Reports a fault of an inode whose path is not known yet. */
  void hold(Severity severity, String kind, int number, String problem, String remedy) {
    Fault fault = new Fault(kind, "inode " + number, problem, remedy, severity);
    if (held.size() < MAX_HELD_INODES) {
      held.computeIfAbsent(number, key -> new ArrayList<>()).add(fault);
    } else {
      check.report(fault);
    }
  }

  boolean holds(int number) {
    return !held.isEmpty() && held.containsKey(number);
  }

  /** Reports the held faults of an inode under its path. */
  void locate(int number, String path) {
    List<Fault> faults = held.remove(number);
    if (faults != null) {
      for (Fault fault : faults) {
        report(fault.severity(), fault.kind(), path, fault.problem(), fault.repair());
      }
    }
  }

  /** Reports all held faults under their inode numbers. */
  void flush() {
    for (List<Fault> faults : held.values()) {
      faults.forEach(check::report);
    }
    held.clear();
  }

  /** Returns a count with its noun, such as "1 zone" or "3 zones". */
  static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** A change of the volume. */
  @FunctionalInterface
  interface Repair {
    void run() throws IOException;
  }
}

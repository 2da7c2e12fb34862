package dev.mintfs.minix;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reports the faults of one check, and runs their repairs if that is wanted. */
final class Findings {
  private static final int MAX_HELD_INODES = 4096;

  private final Check check;
  private final WriteOrder order;

  /** Faults of inodes, held back until the walk of the tree can give them a path. */
  private final Map<Integer, List<Fault>> held = new LinkedHashMap<>();

  private boolean repairing;
  private boolean changed;

  Findings(Check check, WriteOrder order) {
    this.check = check;
    this.order = order;
    repairing = check.repairing();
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

  /** Attempts a repair, reports the fault, and returns whether it is gone. */
  boolean mend(String kind, String place, String problem, String remedy, Repair repair)
      throws IOException {
    boolean mended = attempt(repair);
    report(kind, place, problem, mended ? remedy : "");
    return mended;
  }

  void report(String kind, String place, String problem, String remedy) {
    check.report(new Fault(kind, place, problem, remedy));
  }

  /** Reports a fault of an inode whose path is not known yet. */
  void hold(String kind, int number, String problem, String remedy) {
    Fault fault = new Fault(kind, "inode " + number, problem, remedy);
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
        report(fault.kind(), path, fault.problem(), fault.repair());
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

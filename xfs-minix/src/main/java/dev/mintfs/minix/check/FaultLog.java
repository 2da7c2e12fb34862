package dev.mintfs.minix.check;

import dev.mintfs.minix.recognition.LayoutSearch;
import dev.mintfs.minix.space.VolumeState;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The log of a check, which can hold faults of inodes back until their paths are known. */
final class FaultLog extends CheckLog {
  private static final int MAX_HELD_INODES = 4096;

  private final VolumeState state;

  private final Map<Integer, List<Fault>> held = new LinkedHashMap<>();

  private boolean doubted;

  FaultLog(Check check, VolumeState state) {
    super(check);
    this.state = state;
  }

  @Override
  protected void beforeRepair() throws IOException {
    state.begin();
  }

  /** Reports that the volume contradicts its superblock, which ends the repair. */
  void doubtGeometry(String objection) {
    // Before a write no correction has been tried, and the fault that raised the doubt is grave.
    if (!isBeforeWriting() && !doubted) {
      doubted = true;
      stopRepairing();
      report(LayoutSearch.doubt(objection));
    }
  }

  /** Reports a fault of an inode whose path is not known yet. */
  void hold(Severity severity, String kind, int number, String problem, String remedy) {
    Fault fault = new Fault(kind, "inode " + number, problem, remedy, severity);
    if (held.size() < MAX_HELD_INODES) {
      held.computeIfAbsent(number, key -> new ArrayList<>()).add(fault);
    } else {
      report(fault);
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
      faults.forEach(this::report);
    }
    held.clear();
  }
}

package dev.mintfs.ext.check;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes the faults of a check. Nothing is mended before all of them are known, and nothing at all
 * if one is for e2fsck.
 */
final class FaultLog extends CheckLog {
  /** No cut leaves more to mend, and each waits in memory. */
  private static final int MOST_WAITING = 50_000;

  /** The order of repairs. Each relies on those before. */
  enum Stage {
    JOURNAL,
    BITMAPS,
    INODES,
    ENTRIES,
    LINKS,
    ORPHANS,
    LOST_FILES,

    /** What the superblock gets once all else is done. */
    SUPERBLOCK
  }

  private record Waiting(Stage stage, Fault fault, Repair repair) {}

  private final List<Waiting> waiting = new ArrayList<>();
  private boolean grave;
  private boolean wasCut;

  FaultLog(Check check) {
    super(check);
  }

  /** Notes that the volume was left in the middle of changes that had no journal. */
  void expectCut() {
    wasCut = true;
  }

  boolean hasGraveFault() {
    return grave;
  }

  boolean hasRepairs() {
    return isRepairing() && !waiting.isEmpty();
  }

  /** Reports a fault that mintfs does not mend. */
  void grave(String kind, Object place, String problem) {
    grave = true;
    stopRepairing();
    report(Severity.BLOCKS_REPAIR, kind, place.toString(), problem + "; run e2fsck", "");
  }

  /** Reports the damage that a failure names, or rethrows one that is none. */
  void grave(String kind, Object place, MintException damage) throws MintException {
    String problem = Damage.problemIn(damage);
    String own = place + ": ";
    grave(
        problem.contains("checksum") ? "checksum" : kind,
        place,
        problem.startsWith(own) ? problem.substring(own.length()) : problem);
  }

  /** Takes a block whose checksum a cut has spoilt. */
  void torn(Object place, Repair reseal) {
    String problem = "a block has a bad checksum";
    ofCut(
        Stage.INODES,
        new Fault("checksum", place.toString(), problem, "renewed it", Severity.HARMLESS),
        reseal);
  }

  /** Takes a harmless fault that goes when the superblock is stored at the end. */
  void inSuperblock(String kind, String problem, String remedy) {
    mendable(
        Stage.SUPERBLOCK,
        new Fault(kind, Superblock.PLACE, problem, remedy, Severity.HARMLESS),
        () -> {});
  }

  /** Takes a fault, with what will have been done about it. */
  void mendable(Stage stage, Fault fault, Repair repair) {
    if (!isRepairing()) {
      report(unmended(fault));
    } else if (waiting.size() < MOST_WAITING) {
      waiting.add(new Waiting(stage, fault, repair));
    } else {
      grave(fault.kind(), fault.place(), fault.problem());
    }
  }

  /**
   * Takes a fault that is mendable if a cut explains it, and otherwise damage of unknown extent.
   */
  void ofCut(Stage stage, Fault fault, Repair repair) {
    if (wasCut) {
      mendable(stage, fault, repair);
    } else {
      grave(fault.kind(), fault.place(), fault.problem());
    }
  }

  /** Makes the repairs, if they are wanted and safe, and reports their faults. */
  void finish() throws IOException {
    waiting.sort((a, b) -> a.stage.compareTo(b.stage));
    for (Waiting next : waiting) {
      if (attempt(next.repair)) {
        report(next.fault);
      } else if (isRepairing()) {
        // The later ones rely on it, and the kernel now stores none.
        grave(next.fault.kind(), next.fault.place(), next.fault.problem());
      } else {
        report(unmended(next.fault));
      }
    }
  }

  private static Fault unmended(Fault fault) {
    return new Fault(fault.kind(), fault.place(), fault.problem(), "", fault.severity());
  }
}

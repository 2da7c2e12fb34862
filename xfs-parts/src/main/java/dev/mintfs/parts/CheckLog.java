package dev.mintfs.parts;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;

/** Reports the faults of one check, and runs their repairs if that is wanted. */
public class CheckLog {
  private final Check check;
  private final boolean beforeWriting;
  private boolean repairing;
  private boolean changed;

  /** Makes one for a run of {@link Xfs#check}. */
  public CheckLog(Check check) {
    this.check = check;
    repairing = check.repairing();
    beforeWriting = check.isBeforeWriting();
  }

  /** Returns a number with its noun, such as {@code 1 block} or {@code 2 blocks}. */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** Returns what {@link Check#isBeforeWriting} does. */
  public final boolean isBeforeWriting() {
    return beforeWriting;
  }

  /** Returns whether faults are to be mended. */
  public final boolean isRepairing() {
    return repairing;
  }

  /** Makes the rest of the run a mere check, because a change could now destroy data. */
  public final void stopRepairing() {
    repairing = false;
  }

  /** Returns whether any repair has been {@linkplain #attempt attempted}. */
  public final boolean hasChangedVolume() {
    return changed;
  }

  /** Passes on how far the check has come, but no more than all the way. */
  public final void progress(long done, long total) {
    check.progress(Math.min(done, total), total);
  }

  /** Reports a fault. */
  public final void report(Fault fault) {
    check.report(fault);
  }

  /** Reports a fault, with what was done about it or else an empty {@code remedy}. */
  public final void report(
      Fault.Severity severity, String kind, String place, String problem, String remedy) {
    report(new Fault(kind, place, problem, remedy, severity));
  }

  /** Passes a {@linkplain Check#suspectDamage suspicion} on. */
  public final void suspectDamage() {
    check.suspectDamage();
  }

  /**
   * Runs a repair if repairs are wanted, and returns whether it was made. One that meets a full
   * volume, too many links or more damage is not made; any other failure ends the check.
   */
  public final boolean attempt(Repair repair) throws IOException {
    if (!repairing) {
      return false;
    }
    beforeRepair();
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
  public final boolean mend(
      Fault.Severity severity,
      String kind,
      String place,
      String problem,
      String remedy,
      Repair repair)
      throws IOException {
    boolean mended = attempt(repair);
    report(severity, kind, place, problem, mended ? remedy : "");
    return mended;
  }

  /** Comes before each repair, as to raise a {@link DirtyFlag}. By default it does nothing. */
  protected void beforeRepair() throws IOException {}

  /** A change of the volume. */
  @FunctionalInterface
  public interface Repair {
    /** Makes the change. */
    void run() throws IOException;
  }
}

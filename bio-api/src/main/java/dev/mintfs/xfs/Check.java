package dev.mintfs.xfs;

/** One run of {@link Xfs#check}: says whether to repair, and receives what the driver finds. */
public interface Check {
  /** Returns whether the driver is to mend what it finds. */
  boolean repairing();

  /**
   * Returns whether the kernel only asks if it is safe to write. The driver may then leave out
   * whatever is {@linkplain Fault.Severity#HARMLESS harmless}. The kernel allows such a check a
   * limited number of reads, and fails the next, unless it has been told of a fault or a
   * {@linkplain #suspectDamage suspicion} by then. So report a dirty flag first.
   */
  default boolean isBeforeWriting() {
    return false;
  }

  /** Takes a sign of trouble that needs a closer look, for which the kernel lifts its limit. */
  default void suspectDamage() {}

  /** Takes a fault. */
  void report(Fault fault);

  /** Takes an estimate of how far the check has come, in units of the driver's choice. */
  default void progress(long done, long total) {}
}

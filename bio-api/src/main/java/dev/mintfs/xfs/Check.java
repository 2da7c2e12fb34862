package dev.mintfs.xfs;

/** One run of {@link Xfs#check}: says whether to repair, and receives what the driver finds. */
public interface Check {
  /** Returns whether the driver is to mend what it finds. */
  boolean repairing();

  /** Takes a fault. */
  void report(Fault fault);

  /** Takes an estimate of how far the check has come, in units of the driver's choice. */
  default void progress(long done, long total) {}
}

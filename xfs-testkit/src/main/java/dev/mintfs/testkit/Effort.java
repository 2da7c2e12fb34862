package dev.mintfs.testkit;

import dev.mintfs.testkit.trial.Counts;

/**
 * How long the seeded tests of one class run. Instances are immutable.
 *
 * <p>System properties have the last word:
 *
 * <ul>
 *   <li>{@code mintfs.long=true} raises the counts to at least 250,000 operations, 20,000 cut
 *       points, 2,000 I/O errors, 100,000 fuzz cases and 12,000 repairs;
 *   <li>{@code mintfs.testkit.operations}, {@code .cutPoints}, {@code .ioErrors}, {@code
 *       .fuzzCases} and {@code .damageCases} set one count each;
 *   <li>{@code mintfs.testkit.seed} sets the first seed. With the seed from a failure, the failing
 *       case runs first.
 * </ul>
 */
public final class Effort {
  private final int operations;
  private final int cutPoints;
  private final int ioErrors;
  private final int fuzzCases;
  private final int damageCases;

  private Effort(int operations, int cutPoints, int ioErrors, int fuzzCases, int damageCases) {
    if (operations < 1 || cutPoints < 1 || ioErrors < 1 || fuzzCases < 1 || damageCases < 1) {
      throw new IllegalArgumentException("a count must be at least 1");
    }
    this.operations = operations;
    this.cutPoints = cutPoints;
    this.ioErrors = ioErrors;
    this.fuzzCases = fuzzCases;
    this.damageCases = damageCases;
  }

  /** Returns 2,000 operations, 1,000 cut points, 100 I/O errors, 200 fuzz cases and 40 repairs. */
  public static Effort standard() {
    return new Effort(2000, 1000, 100, 200, 40);
  }

  /** Returns a copy with this many random operations to compare with Jimfs. */
  public Effort withOperations(int count) {
    return new Effort(count, cutPoints, ioErrors, fuzzCases, damageCases);
  }

  /** Returns a copy with at least this many power cuts. A workload is always cut at every write. */
  public Effort withCutPoints(int count) {
    return new Effort(operations, count, ioErrors, fuzzCases, damageCases);
  }

  /** Returns a copy with at least this many I/O errors. A workload fails at every transfer. */
  public Effort withIoErrors(int count) {
    return new Effort(operations, cutPoints, count, fuzzCases, damageCases);
  }

  /** Returns a copy with this many fuzzed volumes. */
  public Effort withFuzzCases(int count) {
    return new Effort(operations, cutPoints, ioErrors, count, damageCases);
  }

  /** Returns a copy with this many full volumes to damage, write to and repair. */
  public Effort withDamageCases(int count) {
    return new Effort(operations, cutPoints, ioErrors, fuzzCases, count);
  }

  Counts counts() {
    return new Counts(
        count("operations", operations, 250_000),
        count("cutPoints", cutPoints, 20_000),
        count("ioErrors", ioErrors, 2_000),
        count("fuzzCases", fuzzCases, 100_000),
        count("damageCases", damageCases, 12_000));
  }

  private static int count(String name, int own, int full) {
    return Integer.getInteger(
        "mintfs.testkit." + name, Boolean.getBoolean("mintfs.long") ? Math.max(own, full) : own);
  }
}

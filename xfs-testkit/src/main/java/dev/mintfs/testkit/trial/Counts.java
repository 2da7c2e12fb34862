package dev.mintfs.testkit.trial;

import dev.mintfs.testkit.Effort;

/** An {@link Effort} after the system properties have had their say. */
public record Counts(int operations, int cutPoints, int ioErrors, int fuzzCases, int damageCases) {
  public static long firstSeed() {
    return Long.getLong("mintfs.testkit.seed", 1);
  }
}

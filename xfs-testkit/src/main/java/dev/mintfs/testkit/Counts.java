package dev.mintfs.testkit;

/** An {@link Effort} after the system properties have had their say. */
record Counts(int operations, int cutPoints, int ioErrors, int fuzzCases, int damageCases) {
  static long firstSeed() {
    return Long.getLong("mintfs.testkit.seed", 1);
  }
}

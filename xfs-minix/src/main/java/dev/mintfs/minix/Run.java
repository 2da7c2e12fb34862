package dev.mintfs.minix;

/** Consecutive zones or bits. Neither is ever numbered 0, so a run from 0 is a hole. */
record Run(long start, long length) {
  boolean isHole() {
    return start == 0;
  }

  long end() {
    return start + length;
  }
}

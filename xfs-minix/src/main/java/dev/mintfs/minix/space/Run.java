package dev.mintfs.minix.space;

/** Consecutive zones or bits. Neither is ever numbered 0, so a run from 0 is a hole. */
public record Run(long start, long length) {
  public boolean isHole() {
    return start == 0;
  }

  public long end() {
    return start + length;
  }
}

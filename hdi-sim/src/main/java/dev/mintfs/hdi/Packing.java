package dev.mintfs.hdi;

/**
 * The compression around an image. A compressed image is read-only. Later releases may add more.
 */
public enum Packing {
  /** None. */
  NONE,
  /** A .gz file. */
  GZIP,
  /** An .xz file. */
  XZ,
  /** A .zip archive with one image. */
  ZIP,
  /** A .bz2 file. */
  BZIP2,
  /** A .zst file, of Zstandard. */
  ZSTD
}

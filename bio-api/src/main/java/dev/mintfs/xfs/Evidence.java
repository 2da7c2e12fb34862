package dev.mintfs.xfs;

/**
 * How much a drive looks like a format, weakest first. The driver with the strongest evidence gets
 * the drive, because formatters leave signatures of other formats behind. Below {@link #STRONG},
 * the signature of a format without a driver wins too, unless the kernel's word for that format, in
 * lower case, starts with the {@linkplain Xfs#name name} of the best driver.
 */
public enum Evidence {
  /** It is not this format. */
  NONE,
  /** A magic number or a plausible header, which the rest of the drive does not bear out. */
  WEAK,
  /** A consistent header that fits the drive. */
  PLAUSIBLE,
  /** A consistent header, and the structures that it points to look right. */
  STRONG,
  /** All of that, with a magic number that no other format would have left in place. */
  CERTAIN
}

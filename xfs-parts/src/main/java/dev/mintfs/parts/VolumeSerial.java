package dev.mintfs.parts;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.util.SplittableRandom;

/** The serial number of a new volume, in 32 bits. */
public final class VolumeSerial {
  private VolumeSerial() {}

  /** Returns the option {@code serial}, or without it a number that follows from their seed. */
  public static int of(Options options) throws MintException {
    String given = options.text("serial").orElse(null);
    if (given == null) {
      return new SplittableRandom(options.seed()).nextInt();
    }
    String digits = given.startsWith("0x") ? given.substring(2) : given.replace("-", "");
    try {
      return Integer.parseUnsignedInt(digits, 16);
    } catch (NumberFormatException e) {
      throw new MintException(
          ErrorCode.EINVAL,
          "serial must be up to eight hex digits, such as 1234-ABCD, not '" + given + "'",
          e);
    }
  }
}

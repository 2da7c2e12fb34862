package dev.mintfs.ext.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;

/** Tells damage of the volume, which the driver can often pass over, from other failures. */
public final class Damage {
  private Damage() {}

  /** Returns a failure that is damage, and throws any other. */
  public static MintException require(MintException failure) throws MintException {
    if (failure.code() != ErrorCode.EFTYPE) {
      throw failure;
    }
    return failure;
  }

  /** Returns the structure and the fault that such a failure names. */
  public static String problemIn(MintException failure) throws MintException {
    return String.valueOf(require(failure).getMessage()).replace("damaged volume: ", "");
  }
}

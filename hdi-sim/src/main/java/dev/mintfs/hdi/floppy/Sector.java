package dev.mintfs.hdi.floppy;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A sector as the drive found it.
 *
 * @param fault why its data is not to be trusted, in words that follow its name; null if it is
 */
record Sector(ByteBuffer data, @Nullable String fault) {
  static final String BAD_CHECKSUM = "was read with a wrong checksum";
  static final String NO_DATA = "could not be read from the floppy";
  static final String OTHER_TRACK = "claims to be of another track";

  int size() {
    return data.limit();
  }

  /** Returns what a drive gets that meets both this and another under the same number. */
  Sector besides(Sector other) {
    return equals(other) ? this : new Sector(data, "is there twice, with different contents");
  }
}

package dev.mintfs.xhdi;

import java.util.Set;

/**
 * What a device is and what state it is in.
 *
 * @param name a name for messages
 * @param sectorSize bytes in a sector
 * @param medium the medium in it; after an eject, a value that no transfer accepts
 * @param flags its abilities and state
 */
public record TargetInfo(String name, int sectorSize, Medium medium, Set<Flag> flags) {
  /** Copies the flags. */
  public TargetInfo {
    flags = Set.copyOf(flags);
  }

  /** An ability or state of a device. */
  public enum Flag {
    /** The motor can be stopped. */
    STOPPABLE,
    /** The medium can be changed. */
    REMOVABLE,
    /** The medium can be locked in. */
    LOCKABLE,
    /** The device can eject the medium. */
    EJECTABLE,
    /** The medium is locked in. */
    LOCKED,
    /** The motor is stopped. */
    STOPPED,
    /** Somebody has reserved the device. */
    RESERVED,
    /** The medium cannot be written. */
    WRITE_PROTECTED
  }
}

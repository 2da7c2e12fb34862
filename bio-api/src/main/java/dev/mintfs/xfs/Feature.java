package dev.mintfs.xfs;

/** Something that a volume may be able to do. Later releases may add more. */
public enum Feature {
  /** Files can be made, changed, renamed and removed. */
  WRITE,
  /** There are directories below the root. */
  DIRECTORIES,
  /** A file can have several names. */
  HARD_LINKS,
  /** There are symbolic links. */
  SYMLINKS,
  /** There are devices, pipes and sockets. */
  SPECIAL_FILES,
  /** Nodes have a Unix mode, an owner and a group. */
  POSIX_ATTRIBUTES,
  /** Nodes have the four DOS flags, or those of {@link Capabilities#dosFlags}. */
  DOS_ATTRIBUTES,
  /** Nodes have an access time of their own. */
  ACCESS_TIME,
  /** Nodes have a creation time of their own. */
  CREATION_TIME,
  /** A name is found in any case. */
  IGNORES_CASE,
  /** New names are stored in upper case. */
  UPPER_CASE_NAMES,
  /** Ranges of a file that were never written take no space. */
  HOLES,
  /** The volume has a label. */
  LABEL,
  /**
   * On revision 3 of the cache, a cut at any write leaves a volume that mounts, in which synced and
   * untouched files are whole, no file shows bytes that it was never given, and a file that was
   * being renamed has at least one of its names.
   */
  SURVIVES_POWER_CUT,
  /** Nodes have extended attributes: see {@link Volume#listXattrs}. */
  EXTENDED_ATTRIBUTES,
  /** A device can have any {@link Stat#major} and {@link Stat#minor} of Linux, beyond 255. */
  LARGE_DEVICE_NUMBERS
}

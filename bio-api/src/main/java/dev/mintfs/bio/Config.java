package dev.mintfs.bio;

/** The settings of {@link Bio#config}. Later releases may add more. */
public enum Config {
  /** Whether the cache refuses every change to the drive. Off at first. */
  WRITE_PROTECT,
  /** Whether {@link Bio#write} and {@link Bio#syncIfWriteThrough} defer. Off at first. */
  WRITE_BACK,
  /** The largest block size in bytes. It cannot be changed, so the mode is ignored. */
  MAX_BLOCK;

  /** What to do with a setting. */
  public enum Mode {
    /** Leaves it as it is. */
    ASK,
    /** Switches it off. */
    DISABLE,
    /** Switches it on. */
    ENABLE
  }
}

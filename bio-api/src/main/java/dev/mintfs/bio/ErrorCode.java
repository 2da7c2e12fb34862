package dev.mintfs.bio;

/**
 * Kinds of failure, with their Atari error numbers. A few fine kinds, such as {@link #EFBIG}, share
 * the number of a broader one. Later releases may add more.
 */
public enum ErrorCode {
  /** In use. */
  EBUSY(-2, "in use"),
  /** Unknown or unsupported format. */
  EMEDIUMTYPE(-7, "unknown or unsupported format"),
  /** Sector out of range. */
  ESECTOR(-8, "sector out of range"),
  /** Write error. */
  EWRITE(-10, "write error"),
  /** Read error. */
  EREAD(-11, "read error"),
  /** Read-only file system. */
  EROFS(-13, "read-only file system"),
  /** The medium has changed. */
  ECHMEDIA(-14, "the medium has changed"),
  /** No such device. */
  ENODEV(-15, "no such device"),
  /** No medium. */
  ENOMEDIUM(-17, "no medium"),
  /** Is a directory. */
  EISDIR(-36, "is a directory"),
  /** Invalid argument. */
  EINVAL(-25, "invalid argument"),
  /** Damaged volume. */
  EFTYPE(-90, "damaged volume"),
  /** Invalid name. */
  EILSEQ(-25, "invalid name"),
  /** Not supported. */
  ENOSYS(-32, "not supported"),
  /** No such file or directory. */
  ENOENT(-33, "no such file or directory"),
  /** Not a directory. */
  ENOTDIR(-34, "not a directory"),
  /** Access denied. */
  EACCES(-36, "access denied"),
  /** Operation not permitted. */
  EPERM(-38, "operation not permitted"),
  /** Out of cache memory. */
  ENOMEM(-39, "out of cache memory"),
  /** No such drive. */
  ENXIO(-46, "no such drive"),
  /** Not on the same volume. */
  EXDEV(-48, "not on the same volume"),
  /** Too many levels of symbolic links. */
  ELOOP(-80, "too many levels of symbolic links"),
  /** Too many links. */
  EMLINK(-36, "too many links"),
  /** Directory not empty. */
  ENOTEMPTY(-83, "directory not empty"),
  /** File exists. */
  EEXIST(-85, "file exists"),
  /** Name too long. */
  ENAMETOOLONG(-86, "name too long"),
  /** Input/output error. */
  EIO(-90, "input/output error"),
  /** No space left on the volume. */
  ENOSPC(-91, "no space left on the volume"),
  /** File too large. */
  EFBIG(-91, "file too large"),
  /** No such extended attribute. */
  ENODATA(-33, "no such extended attribute");

  private final int number;
  private final String description;

  ErrorCode(int number, String description) {
    this.number = number;
    this.description = description;
  }

  /** Returns the negative Atari error number. */
  public int number() {
    return number;
  }

  /** Returns a few lower-case words for a message. */
  public String description() {
    return description;
  }
}

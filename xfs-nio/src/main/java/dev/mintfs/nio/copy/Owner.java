package dev.mintfs.nio.copy;

/** The user and group that all files of a copy get, whoever had them before. */
public record Owner(int uid, int gid) {
  /** Refuses negative numbers. */
  public Owner {
    if (uid < 0 || gid < 0) {
      throw new IllegalArgumentException("an owner cannot be " + uid + ":" + gid);
    }
  }
}

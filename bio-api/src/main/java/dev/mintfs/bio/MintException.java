package dev.mintfs.bio;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A failure of the cache or a driver, with its Atari error code. */
public final class MintException extends IOException {
  private static final long serialVersionUID = 1;

  /** The kind of failure. */
  private final ErrorCode code;

  /** Makes an exception whose message is the code's own description. */
  public MintException(ErrorCode code) {
    this(code, code.description());
  }

  /** Makes an exception whose message, in lower case and on one line, names the cause. */
  public MintException(ErrorCode code, String message) {
    this(code, message, null);
  }

  /** Makes an exception that stems from another. */
  public MintException(ErrorCode code, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  /**
   * Makes the exception for an on-disk structure that cannot be right.
   *
   * @param what the structure, its place and its fault, such as {@code "inode 7: zone 9000 is
   *     outside the volume"}
   */
  public static MintException damaged(String what) {
    return new MintException(ErrorCode.EFTYPE, "damaged volume: " + what);
  }

  /** Returns the code of the first {@code MintException} among a failure and its causes. */
  public static Optional<ErrorCode> codeOf(Throwable failure) {
    for (Throwable link = failure; link != null; link = link.getCause()) {
      if (link instanceof MintException found) {
        return Optional.of(found.code);
      }
    }
    return Optional.empty();
  }

  /** Returns the kind of failure. */
  public ErrorCode code() {
    return code;
  }
}

package dev.mintfs.cli.frame;

/** A command line that makes no sense. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes an exception whose message, in lower case and on one line, says what is wrong. */
  public UsageException(String message) {
    super(message);
  }
}

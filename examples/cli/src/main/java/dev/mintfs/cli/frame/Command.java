package dev.mintfs.cli.frame;

import java.io.IOException;

/** One thing that {@code mintfs} can do. */
public interface Command {
  /** The exit status of success. */
  int OK = 0;

  /** The exit status of failure. */
  int FAILED = 1;

  /** The exit status of a wrong command line. */
  int USAGE = 2;

  /** Returns the command's name, operands, options and help. */
  Syntax syntax();

  /**
   * Does the work and returns the exit status. An exception becomes one line on standard error.
   *
   * @throws UsageException if the arguments make no sense
   */
  int run(Arguments arguments, Context context) throws IOException;

  /** Returns the exit status when {@link #run} throws. */
  default int failureStatus() {
    return FAILED;
  }
}

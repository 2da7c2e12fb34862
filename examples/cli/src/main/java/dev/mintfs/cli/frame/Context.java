package dev.mintfs.cli.frame;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;

/**
 * The process as a command sees it.
 *
 * @param in standard input
 * @param out standard output
 * @param err standard error
 * @param terminal which of them are terminals
 * @param environment the environment variables
 * @param directory what relative host paths start from
 * @param interruption the signals
 */
public record Context(
    InputStream in,
    Output out,
    Output err,
    Terminal terminal,
    Map<String, String> environment,
    Path directory,
    Interruption interruption) {

  /** Returns the host's file of this name. */
  public Path hostPath(String name) {
    if (name.isEmpty()) {
      throw new UsageException("a file name is empty");
    }
    return directory.resolve(name);
  }

  /** Returns standard input for a tar file, unless that would wait for somebody to type one. */
  public InputStream tarInput() {
    if (terminal.isOn(Terminal.IN)) {
      throw new UsageException("a tar file is not read from a terminal");
    }
    return in;
  }

  /** Prints a line on standard error at once, after the program's name. */
  public void warn(String message) throws IOException {
    out.flush();
    err.line("mintfs: " + message);
    err.flush();
  }

  /** Warns at a point where a failure to do so could not be reported. */
  public void warnIfPossible(String message) {
    try {
      err.line("mintfs: " + message);
      err.flush();
    } catch (IOException e) {
      // With standard error gone, the exit status is all that can be said.
    }
  }

  /** Tells the standard streams that are terminals from those that are not. */
  @FunctionalInterface
  public interface Terminal {
    /** Standard input. */
    int IN = 0;

    /** Standard output. */
    int OUT = 1;

    /** Standard error. */
    int ERR = 2;

    /** Returns whether a stream is a terminal. */
    boolean isOn(int stream);
  }
}

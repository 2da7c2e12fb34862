package dev.mintfs.cli.frame;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A failure to write to standard output or error, which is no fault of an image. */
final class OutputException extends IOException {
  private static final long serialVersionUID = 1;
  private static final int TYPE_MASK = 0170000;
  private static final int PIPE = 0010000;

  OutputException(IOException cause) {
    super("cannot write the output: " + cause.getMessage(), cause);
  }

  /** Returns whether the reader has gone. The system's message may be in any language. */
  boolean isClosedPipe() {
    if (String.valueOf(getMessage()).contains("pipe")) {
      return true;
    }
    try {
      return ((int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & TYPE_MASK) == PIPE;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}

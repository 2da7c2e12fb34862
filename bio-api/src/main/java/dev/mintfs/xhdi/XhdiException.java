package dev.mintfs.xhdi;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A failure of a device, with its XHDI error code. */
public final class XhdiException extends IOException {
  private static final long serialVersionUID = 1;

  /** The kind of failure. */
  private final XhdiError error;

  /** Makes an exception whose message, in lower case and on one line, names the cause. */
  public XhdiException(XhdiError error, String message) {
    this(error, message, null);
  }

  /** Makes an exception that stems from another. */
  public XhdiException(XhdiError error, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.error = error;
  }

  /** Returns the kind of failure. */
  public XhdiError error() {
    return error;
  }
}

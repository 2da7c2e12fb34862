package dev.mintfs.cli.frame;

import java.io.IOException;
import java.io.InterruptedIOException;
import org.jspecify.annotations.Nullable;

/** The failures of a command that goes on past them: one line each, and the last is thrown. */
public final class Failures {
  private final String image;
  private final Context context;
  private @Nullable IOException last;

  /** Starts without any. */
  public Failures(String image, Context context) {
    this.image = image;
    this.context = context;
  }

  /** Takes a failure, or throws it if it is one that ends every command. */
  public void add(IOException failure) throws IOException {
    if (last != null) {
      context.warn(Errors.describe(Errors.about(image, last)));
    }
    if (failure instanceof OutputException || failure instanceof InterruptedIOException) {
      throw failure;
    }
    last = failure;
  }

  /** Throws the last failure, if there was one. */
  public void end() throws IOException {
    if (last != null) {
      throw last;
    }
  }
}

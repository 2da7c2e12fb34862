package dev.mintfs.cli.mount;

import dev.mintfs.cli.frame.Errors;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.function.Consumer;

/** Tells the user of failures that an error number cannot explain, or that no caller will see. */
final class Complaints {
  private final String image;
  private final Consumer<String> sink;
  private final boolean debug;

  /** Guarded by this. Programs and the kernel retry, and one line is enough. */
  private String last = "";

  Complaints(String image, Consumer<String> sink, boolean debug) {
    this.image = image;
    this.sink = sink;
    this.debug = debug;
  }

  synchronized void report(Throwable failure) {
    String text = Errors.describe(failure);
    if (text.equals(last)) {
      return;
    }
    last = text;
    sink.accept(
        failure instanceof Exception e
            ? String.valueOf(Errors.about(image, e).getMessage())
            : image + ": " + text);
    if (debug) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      trace.toString().replace("\t", "    ").lines().forEach(sink);
    }
  }
}

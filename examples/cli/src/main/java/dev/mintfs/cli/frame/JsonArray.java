package dev.mintfs.cli.frame;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/** Prints a JSON array item by item, for lists too long to hold. */
public final class JsonArray {
  private final Output out;
  private boolean empty = true;

  /** Prints nothing yet. */
  public JsonArray(Output out) {
    this.out = out;
  }

  /** Prints the next item. */
  public void add(Object item) throws IOException {
    out.bytes(((empty ? "[\n  " : ",\n  ") + Json.of(item)).getBytes(UTF_8));
    empty = false;
  }

  /** Ends the array. */
  public void end() throws IOException {
    out.verbatim(empty ? "[]\n" : "\n]\n");
  }
}

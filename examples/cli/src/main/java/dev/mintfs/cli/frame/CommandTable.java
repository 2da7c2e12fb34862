package dev.mintfs.cli.frame;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A set of commands, each of which is loaded only when it is asked for. */
public interface CommandTable {
  /** Returns the names, in the order of the help. */
  List<String> names();

  /** Returns the command of this name, if there is one. */
  @Nullable Command find(String name);
}

package dev.mintfs.cli;

import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every command. A switch, so that only the class of the one in use is loaded. */
final class Commands implements CommandTable {
  private static final List<String> NAMES =
      List.of(
          "info",
          "ls",
          "cat",
          "get",
          "put",
          "mkdir",
          "rm",
          "mv",
          "ln",
          "chmod",
          "chown",
          "attrib",
          "label",
          "format",
          "check",
          "partition",
          "convert",
          "mount",
          "shell",
          "simulate",
          "completion",
          "help",
          "version");

  @Override
  public List<String> names() {
    List<String> names = new ArrayList<>(NAMES);
    names.removeIf(name -> find(name) == null);
    return names;
  }

  @Override
  public @Nullable Command find(String name) {
    return switch (name) {
      case "completion" -> new Completion(this);
      case "help" -> new HelpCommand(this);
      case "version" -> new Version();
      default -> null;
    };
  }
}

package dev.mintfs.cli;

import dev.mintfs.cli.disk.ArrayCommand;
import dev.mintfs.cli.disk.Boot;
import dev.mintfs.cli.disk.Convert;
import dev.mintfs.cli.disk.DriverList;
import dev.mintfs.cli.disk.Format;
import dev.mintfs.cli.disk.Fsck;
import dev.mintfs.cli.disk.Info;
import dev.mintfs.cli.disk.Partitioning;
import dev.mintfs.cli.disk.Undo;
import dev.mintfs.cli.files.Attrib;
import dev.mintfs.cli.files.Cat;
import dev.mintfs.cli.files.Chmod;
import dev.mintfs.cli.files.Chown;
import dev.mintfs.cli.files.Get;
import dev.mintfs.cli.files.Label;
import dev.mintfs.cli.files.Ln;
import dev.mintfs.cli.files.Ls;
import dev.mintfs.cli.files.Mkdir;
import dev.mintfs.cli.files.Mknod;
import dev.mintfs.cli.files.Mv;
import dev.mintfs.cli.files.Put;
import dev.mintfs.cli.files.Rm;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.mount.Mount;
import dev.mintfs.cli.shell.Shell;
import dev.mintfs.cli.simulate.Simulate;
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
          "mknod",
          "chmod",
          "chown",
          "attrib",
          "label",
          "format",
          "check",
          "undo",
          "partition",
          "boot",
          "convert",
          "array",
          "mount",
          "shell",
          "simulate",
          "drivers",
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
      case "info" -> new Info();
      case "ls" -> new Ls();
      case "cat" -> new Cat();
      case "get" -> new Get();
      case "put" -> new Put();
      case "mkdir" -> new Mkdir();
      case "rm" -> new Rm();
      case "mv" -> new Mv();
      case "ln" -> new Ln();
      case "mknod" -> new Mknod();
      case "chmod" -> new Chmod();
      case "chown" -> new Chown();
      case "attrib" -> new Attrib();
      case "label" -> new Label();
      case "format" -> new Format();
      case "check" -> new Fsck();
      case "undo" -> new Undo();
      case "partition" -> new Partitioning();
      case "boot" -> new Boot();
      case "convert" -> new Convert();
      case "array" -> new ArrayCommand();
      case "mount" -> new Mount();
      case "shell" -> new Shell(this);
      case "simulate" -> new Simulate();
      case "drivers" -> new DriverList();
      case "completion" -> new Completion(this);
      case "help" -> new HelpCommand(this);
      case "version" -> new Version();
      default -> null;
    };
  }
}

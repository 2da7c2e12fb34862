package dev.mintfs.cli.shell;

import dev.mintfs.cli.files.FileCommand;
import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Dispatcher;
import dev.mintfs.cli.frame.Help;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The shell's commands: those that work on an image, bound to the session's, and its own. */
final class ShellCommands implements CommandTable {
  private final CommandTable outer;
  private final Session session;

  ShellCommands(CommandTable outer, Session session) {
    this.outer = outer;
    this.session = session;
  }

  @Override
  public List<String> names() {
    List<String> names = new ArrayList<>(outer.names());
    names.removeIf(name -> !(outer.find(name) instanceof ImageCommand));
    names.addAll(List.of("cd", "pwd", "help", "exit"));
    return names;
  }

  @Override
  public @Nullable Command find(String name) {
    return switch (name) {
      case "cd" ->
          new Entry(
              Syntax.of("cd", "Change the current directory, by default to the root.")
                  .operands("[PATH]")
                  .example("/AUTO"),
              this::cd);
      case "pwd" -> new Entry(Syntax.of("pwd", "Show the current directory."), this::pwd);
      case "help" ->
          new Entry(
              Syntax.of("help", "List the commands, or explain one.").operands("[COMMAND]"),
              this::help);
      case "exit", "quit" -> new Entry(Syntax.of("exit", "Leave the shell."), this::exit);
      default -> outer.find(name) instanceof ImageCommand command ? bound(command) : null;
    };
  }

  private Command bound(ImageCommand command) {
    return new Command() {
      @Override
      public Syntax syntax() {
        return command.bareSyntax();
      }

      @Override
      public int run(Arguments arguments, Context context) throws IOException {
        if (command instanceof FileCommand onFiles) {
          session.run(onFiles, arguments);
          return OK;
        }
        return session.runClosed(command, arguments);
      }

      @Override
      public int failureStatus() {
        return command.failureStatus();
      }
    };
  }

  private int cd(Arguments arguments, Context context) throws IOException {
    session.changeDirectory(arguments.operands().isEmpty() ? "/" : arguments.operand(0));
    return Command.OK;
  }

  private int pwd(Arguments arguments, Context context) throws IOException {
    session.requireImage();
    context.out().line(session.directory());
    return Command.OK;
  }

  private int help(Arguments arguments, Context context) throws IOException {
    if (arguments.operands().isEmpty()) {
      Help.summaries(this).print(context.out());
      return Command.OK;
    }
    return new Dispatcher(this, context, "").run(List.of(arguments.operand(0), "--help"), "");
  }

  private int exit(Arguments arguments, Context context) {
    session.end();
    return Command.OK;
  }

  @FunctionalInterface
  private interface Action {
    int run(Arguments arguments, Context context) throws IOException;
  }

  private record Entry(Syntax syntax, Action action) implements Command {
    @Override
    public int run(Arguments arguments, Context context) throws IOException {
      return action.run(arguments, context);
    }
  }
}

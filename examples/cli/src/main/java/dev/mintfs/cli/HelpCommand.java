package dev.mintfs.cli;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Dispatcher;
import dev.mintfs.cli.frame.Help;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.util.List;

/** {@code mintfs help}. */
final class HelpCommand implements Command {
  private final CommandTable commands;

  HelpCommand(CommandTable commands) {
    this.commands = commands;
  }

  @Override
  public Syntax syntax() {
    return Syntax.of("help", "List the commands, or explain one.")
        .operands("[COMMAND]")
        .example("put");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    if (arguments.operands().isEmpty()) {
      context.out().verbatim(Help.overview(commands));
      return OK;
    }
    return new Dispatcher(commands, context, Main.PREFIX)
        .run(List.of(arguments.operand(0), "--help"), "");
  }
}

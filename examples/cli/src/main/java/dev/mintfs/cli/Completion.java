package dev.mintfs.cli;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.CompletionScript;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;

/** {@code mintfs completion}. */
final class Completion implements Command {
  private final CommandTable commands;

  Completion(CommandTable commands) {
    this.commands = commands;
  }

  @Override
  public Syntax syntax() {
    return Syntax.of("completion", "Print a completion script for bash and zsh.")
        .example("> ~/.local/share/bash-completion/completions/mintfs");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    context.out().verbatim(CompletionScript.of(commands));
    return OK;
  }
}

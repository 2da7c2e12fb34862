package dev.mintfs.cli.shell;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Dispatcher;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;

/** {@code mintfs shell}. */
public final class Shell implements Command {
  private static final Option READ_ONLY =
      Option.flag("read-only", "Refuse every command that writes.");

  private final CommandTable commands;

  /** Makes a shell for those of these commands that work on an image. */
  public Shell(CommandTable commands) {
    this.commands = commands;
  }

  @Override
  public Syntax syntax() {
    return Syntax.of("shell", "Run many commands on one image, typed or from a script.")
        .operands("IMAGE", "[SCRIPT]")
        .options(READ_ONLY)
        .options(ImageOptions.WRITE)
        .detail(
            "Commands are written without 'mintfs' and IMAGE. There are also cd, pwd, help and exit. Quote names with spaces; # starts a comment. A script stops at its first error, and what it did until then stays done.")
        .example("disk.st")
        .example("disk.st < build.txt");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    try (Session session = new Session(arguments, context, arguments.has(READ_ONLY))) {
      ShellCommands table = new ShellCommands(commands, session);
      if (arguments.operands().size() > 1) {
        try (InputStream in = Files.newInputStream(context.hostPath(arguments.operand(1)))) {
          return runScript(new Script(in), table, session, context);
        }
      }
      if (context.terminal().isOn(Context.Terminal.IN)) {
        return new Prompt(table, session, context).run();
      }
      return runScript(new Script(context.in()), table, session, context);
    }
  }

  private static int runScript(Script script, CommandTable table, Session session, Context context)
      throws IOException {
    Dispatcher dispatcher = new Dispatcher(table, context, "");
    for (List<String> words; !session.ended() && (words = script.next()) != null; ) {
      context.interruption().check();
      int status = dispatcher.run(words, script.place());
      if (status != OK) {
        if (!dispatcher.threw()) {
          context.warn(script.place() + words.get(0) + " ended with status " + status);
        }
        return status;
      }
    }
    session.requireImage();
    return OK;
  }
}

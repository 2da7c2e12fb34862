package dev.mintfs.cli.frame;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/** Runs a command line, and turns whatever goes wrong into one line and an exit status. */
public final class Dispatcher {
  /** What a shell reports for a program that a closed pipe has ended. */
  private static final int CLOSED_PIPE = 141;

  private final CommandTable commands;
  private final Context context;
  private final String prefix;
  private boolean threw;

  /**
   * Makes a dispatcher.
   *
   * @param prefix what is typed before a command's name
   */
  public Dispatcher(CommandTable commands, Context context, String prefix) {
    this.commands = commands;
    this.context = context;
    this.prefix = prefix;
  }

  /**
   * Runs a command and returns its exit status.
   *
   * @param words its name and its arguments
   * @param place what to say before an error, such as the number of a script's line
   */
  public int run(List<String> words, String place) {
    String name = words.get(0);
    Command command = commands.find(name);
    boolean debug = words.contains(Option.DEBUG.toString());
    threw = true;
    try {
      if (command == null) {
        throw new UsageException(
            "unknown command '" + name + "'" + Suggestions.forCommand(name, commands.names()));
      }
      int status = run(command, new ArrayList<>(words.subList(1, words.size())));
      context.out().flush();
      context.err().flush();
      threw = false;
      return status;
    } catch (UsageException e) {
      String help = command == null ? "help" : name + " --help";
      report(place + e.getMessage() + "; see '" + prefix + help + "'", e, debug);
      return Command.USAGE;
    } catch (IOException | RuntimeException | LinkageError | VirtualMachineError e) {
      if (e instanceof OutputException output && output.isClosedPipe()) {
        return CLOSED_PIPE;
      }
      report(place + Errors.describe(e), e, debug);
      return command == null ? Command.FAILED : command.failureStatus();
    }
  }

  /** Returns whether the last command ended in an error, and not with a status of its own. */
  public boolean threw() {
    return threw;
  }

  private int run(Command command, List<String> words) throws IOException {
    Syntax syntax = command.syntax();
    Arguments arguments = Parser.parse(syntax, words);
    if (arguments.has(Option.HELP)) {
      context.out().verbatim(Help.of(syntax, prefix));
      return Command.OK;
    }
    return command.run(arguments, context);
  }

  private void report(String message, Throwable failure, boolean debug) {
    try {
      context.out().flush();
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
    context.warnIfPossible(message);
    if (debug) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      trace.toString().replace("\t", "    ").lines().forEach(context::warnIfPossible);
    }
  }
}

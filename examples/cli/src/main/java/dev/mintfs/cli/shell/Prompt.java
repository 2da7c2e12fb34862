package dev.mintfs.cli.shell;

import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Dispatcher;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Output;
import java.io.IOError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The shell on a terminal: line editing, history and completion. An error does not end it. */
final class Prompt {
  private final CommandTable commands;
  private final Session session;
  private final Context context;

  Prompt(CommandTable commands, Session session, Context context) {
    this.commands = commands;
    this.session = session;
    this.context = context;
  }

  int run() throws IOException {
    session.requireImage();
    // Asking the terminal about grapheme clusters would swallow what has been typed ahead.
    try (Terminal terminal =
        TerminalBuilder.builder().system(true).dumb(true).graphemeCluster(false).build()) {
      terminal.handle(Terminal.Signal.INT, signal -> context.interruption().request());
      LineReader reader = reader(terminal);
      while (!session.ended()) {
        try {
          execute(reader.readLine(prompt()));
        } catch (UserInterruptException e) {
          // Ctrl-C drops the line.
        } catch (EndOfFileException | IOError e) {
          session.end();
        }
      }
    }
    return Command.OK;
  }

  private LineReader reader(Terminal terminal) {
    Completer completer = new Completer(commands, session, context);
    LineReaderBuilder builder =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .parser((line, cursor, purpose) -> new TypedLine(line, cursor))
            .completer(completer)
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .option(LineReader.Option.INSERT_TAB, false);
    Path history = historyFile();
    if (history != null) {
      builder.variable(LineReader.HISTORY_FILE, history);
    }
    return builder.build();
  }

  /** Without a place to keep it, the history lasts as long as the shell. */
  private @Nullable Path historyFile() {
    Map<String, String> environment = context.environment();
    String state = environment.getOrDefault("XDG_STATE_HOME", "");
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    try {
      Path directory =
          Files.createDirectories(
              state.isEmpty() ? Path.of(home, ".local/state/mintfs") : Path.of(state, "mintfs"));
      return Files.isWritable(directory) ? directory.resolve("history") : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** JLine gives a percent sign in a prompt a meaning. */
  private String prompt() {
    String image = String.valueOf(context.hostPath(session.name()).getFileName());
    return Output.visible(image + ":" + session.directory()).replace("%", "%%") + "> ";
  }

  private void execute(String line) throws IOException {
    try {
      // Pasted text may hold several lines.
      for (String command : line.lines().toList()) {
        List<String> words = new Words(command).all();
        context.interruption().reset();
        if (!words.isEmpty() && new Dispatcher(commands, context, "").run(words, "") != 0) {
          break;
        }
      }
    } catch (IOException e) {
      context.warn(Errors.describe(e));
    }
    session.settle();
  }
}

package dev.mintfs.cli;

import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Dispatcher;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Output;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The entry point of {@code mintfs}. */
public final class Main {
  static final String PREFIX = "mintfs ";

  private Main() {}

  /** Runs a command line and exits with its status. */
  public static void main(String[] args) {
    ZoneLoader.startIfACoreIsFree();
    Interruption interruption = new Interruption();
    Context context = context(Path.of(""), interruption);
    Thread onSignal = new SignalHook(interruption);
    Runtime.getRuntime().addShutdownHook(onSignal);
    int status = run(List.of(args), context);
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException e) {
      return; // A signal is ending the process, with its own status.
    }
    System.exit(status);
  }

  static Context context(Path directory, Interruption interruption) {
    Charset charset = StandardStreams.charset();
    return new Context(
        System.in,
        new Output(new FileOutputStream(FileDescriptor.out), charset),
        new Output(new FileOutputStream(FileDescriptor.err), charset),
        new StandardStreams(),
        System.getenv(),
        directory,
        interruption);
  }

  static int run(List<String> args, Context context) {
    Dispatcher dispatcher = new Dispatcher(new Commands(), context, PREFIX);
    if (args.isEmpty()) {
      dispatcher.run(List.of("help"), "");
      return Command.USAGE;
    }
    for (String argument : args) {
      // Java has put this in place of bytes that it could not decode; a name would be stored so.
      if (argument.indexOf('\ufffd') >= 0) {
        context.warnIfPossible(argument + ": " + Errors.wrongLocale());
        return Command.FAILED;
      }
    }
    List<String> words = new ArrayList<>(args);
    Collections.rotate(words.subList(0, commandIndex(words) + 1), 1);
    switch (words.get(0)) {
      case "--help", "-h" -> words.set(0, "help");
      case "--version", "-V" -> words.set(0, "version");
      default -> {}
    }
    return dispatcher.run(words, "");
  }

  /** Skips the two options that may stand before the command. */
  private static int commandIndex(List<String> words) {
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (word.equals("--drivers")) {
        i++;
      } else if (!word.equals("--debug") && !word.startsWith("--drivers=")) {
        return i;
      }
    }
    return 0;
  }

  private static final class SignalHook extends Thread {
    /** How long a command that has tidied up gets to say why it stopped. */
    private static final int LAST_WORDS_MILLIS = 500;

    private final Thread command = Thread.currentThread();
    private final Interruption interruption;

    SignalHook(Interruption interruption) {
      super("mintfs-signal");
      this.interruption = interruption;
    }

    @Override
    public void run() {
      try {
        interruption.end();
        command.join(LAST_WORDS_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}

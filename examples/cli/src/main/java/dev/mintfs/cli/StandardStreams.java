package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.cli.frame.Context;
import java.io.Console;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the process's standard streams are connected to. */
final class StandardStreams implements Context.Terminal {
  /**
   * Returns the locale's encoding. The C locale says nothing of the terminal, so it means UTF-8.
   */
  static Charset charset() {
    try {
      Charset charset = Charset.forName(System.getProperty("native.encoding", "UTF-8"));
      return charset.equals(US_ASCII) ? UTF_8 : charset;
    } catch (IllegalArgumentException e) {
      return UTF_8;
    }
  }

  @Override
  public boolean isOn(int stream) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + stream)).toString();
      return device.startsWith("/dev/pts/")
          || device.startsWith("/dev/tty")
          || device.equals("/dev/console");
    } catch (IOException e) {
      return hasConsole();
    }
  }

  /** Java speaks only of input and output together. From 22 on, a console may be no terminal. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean hasConsole() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }
}

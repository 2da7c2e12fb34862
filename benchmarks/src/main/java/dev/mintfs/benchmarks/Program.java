package dev.mintfs.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Starts other programs. */
final class Program {
  static final String MINTFS = "./mintfs";
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private Program() {}

  /** Runs a command to its end, and throws with its output unless it succeeds. */
  static void run(Object... command) throws IOException {
    List<String> words = Stream.of(command).map(Object::toString).toList();
    ProcessBuilder builder = new ProcessBuilder(words).redirectErrorStream(true);
    builder.environment().put("MTOOLS_SKIP_CHECK", "1");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    try {
      if (process.waitFor() != 0) {
        throw new IOException(words + " ended with " + process.exitValue() + "\n" + output);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException(words + " was interrupted");
    }
  }
}

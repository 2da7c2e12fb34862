package dev.mintfs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A program of the host, such as {@code fsck.fat}. */
public final class Tool {
  private static final int TIME_LIMIT_MINUTES = 6;
  private static final int MAX_BOOTS = 3;

  private final Path program;

  private Tool(Path program) {
    this.program = program;
  }

  /** Finds a program on the path or in the system directories, or skips the test. */
  public static Tool named(String name) {
    String path = System.getenv("PATH") + File.pathSeparator + "/sbin:/usr/sbin";
    for (String directory : path.split(File.pathSeparator, -1)) {
      if (Files.isExecutable(Path.of(directory, name))) {
        return new Tool(Path.of(directory, name));
      }
    }
    return abort(name + " is not installed");
  }

  /**
   * Runs a BusyBox script in a real Linux kernel, in {@code directory}, and returns what it
   * printed; or skips the test. A boot takes about ten seconds.
   */
  public static String inLinux(Path directory, String script) throws IOException {
    named("qemu-system-x86_64");
    Tool linux = new Tool(Corpus.file("tools/in-linux"));
    Result result = linux.run(directory, script);
    // A starved emulator can fail the kernel's test of its timer, long before the script begins.
    for (int boots = 1; boots < MAX_BOOTS && result.output().contains("setup_IO_APIC"); boots++) {
      result = linux.run(directory, script);
    }
    return result.orFail();
  }

  /** Runs the program without input. */
  public Result run(Object... arguments) throws IOException {
    return runWithInput("", arguments);
  }

  /** Runs the program with text on its standard input. */
  public Result runWithInput(String input, Object... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(program.toString()));
    for (Object argument : arguments) {
      command.add(argument.toString());
    }
    Path in = Files.writeString(Files.createTempFile("tool", ".in"), input);
    Path out = Files.createTempFile("tool", ".out");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectInput(in.toFile())
            .redirectOutput(out.toFile());
    builder.environment().put("MTOOLS_SKIP_CHECK", "1");
    builder.environment().put("LC_ALL", "C.UTF-8");
    Process process = builder.start();
    try {
      if (!process.waitFor(TIME_LIMIT_MINUTES, TimeUnit.MINUTES)) {
        throw new IOException(command + " did not end");
      }
      return new Result(command, process.exitValue(), new String(Files.readAllBytes(out), UTF_8));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException(command + " was interrupted");
    } finally {
      process.destroyForcibly();
      Files.delete(in);
      Files.delete(out);
    }
  }

  /**
   * How a run ended.
   *
   * @param command what was run
   * @param status its exit status
   * @param output its standard output and error, interleaved
   */
  public record Result(List<String> command, int status, String output) {
    /** Returns the output, or fails the test unless the status is 0. */
    public String orFail() {
      assertEquals(0, status, () -> String.join(" ", command) + "\n" + output);
      return output;
    }
  }
}

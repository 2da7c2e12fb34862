package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Output;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs the command inside the test's process, with relative paths starting in a directory. */
public final class Mintfs {
  private final Path directory;
  private final Map<String, String> environment = new HashMap<>();
  private final Interruption interruption = new Interruption();

  public Mintfs(Path directory) {
    this.directory = directory;
  }

  /** Prepares the command as a process of its own, for tests of signals, pipes and locales. */
  public static ProcessBuilder process(Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(words(arguments));
    return new ProcessBuilder(command);
  }

  public Mintfs with(String variable, String value) {
    environment.put(variable, value);
    return this;
  }

  public Interruption interruption() {
    return interruption;
  }

  public Result run(Object... arguments) {
    return runWithInput(new byte[0], arguments);
  }

  public Result runWithInput(byte[] input, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Context context =
        new Context(
            new ByteArrayInputStream(input),
            new Output(out, UTF_8),
            new Output(err, UTF_8),
            stream -> false,
            environment,
            directory,
            interruption);
    int status = Main.run(words(arguments), context);
    return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a command that must succeed, and returns its output. */
  public String ok(Object... arguments) {
    Result result = run(arguments);
    assertThat(result.status()).as("%s: %s", words(arguments), result).isZero();
    return result.out();
  }

  /** Runs a command that must end with this status and one line of error, and returns the line. */
  public String fails(int status, Object... arguments) {
    Result result = run(arguments);
    assertThat(result.status()).as("%s: %s", words(arguments), result).isEqualTo(status);
    assertThat(result.err()).startsWith("mintfs: ").hasLineCount(1).doesNotContain("internal");
    return result.err().strip();
  }

  private static List<String> words(Object... arguments) {
    return Arrays.stream(arguments).map(Object::toString).toList();
  }

  public record Result(int status, String out, String err) {}
}

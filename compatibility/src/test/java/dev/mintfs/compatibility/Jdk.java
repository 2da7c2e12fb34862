package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.spi.ToolProvider;

/** The JDK's own tools, such as {@code javac} and {@code jar}, run in this process. */
final class Jdk {
  private Jdk() {}

  static void run(String tool, Object... arguments) {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output);
    String[] words = Arrays.stream(arguments).map(Object::toString).toArray(String[]::new);
    int status = ToolProvider.findFirst(tool).orElseThrow().run(writer, writer, words);
    assertThat(status).as("%s: %s", tool, output).isZero();
  }
}

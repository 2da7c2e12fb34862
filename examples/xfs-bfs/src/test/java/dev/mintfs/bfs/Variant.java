package dev.mintfs.bfs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Xfs;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The driver, compiled with one change to its source.
 *
 * @param line the line of the change
 */
record Variant(Xfs driver, String file, long line) {
  private static final Path SOURCES =
      Path.of(System.getProperty("mintfs.root"), "examples/xfs-bfs/src/main/java/dev/mintfs/bfs");

  static Variant of(Path scratch, String file, String right, String wrong) throws Exception {
    String source = Files.readString(SOURCES.resolve(file));
    assertThat(source).containsOnlyOnce(right);
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", scratch.toString()));
    arguments.addAll(
        List.of("-cp", location(Xfs.class) + File.pathSeparator + location(Run.class)));
    for (Path original : sources()) {
      String text =
          original.endsWith(file) ? source.replace(right, wrong) : Files.readString(original);
      Path copy = scratch.resolve(original.getFileName());
      Files.writeString(copy, text.replace("dev.mintfs.bfs", "variant"));
      arguments.add(copy.toString());
    }
    String[] command = arguments.toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, command)).isZero();
    ClassLoader loader =
        new URLClassLoader(new URL[] {scratch.toUri().toURL()}, Xfs.class.getClassLoader());
    long line = source.substring(0, source.indexOf(right) + 1).lines().count();
    Xfs driver = (Xfs) loader.loadClass("variant.Bfs").getConstructor().newInstance();
    return new Variant(driver, file, line);
  }

  /** Returns a line near the change, as a stack trace gives it. */
  String place(int linesBelow) {
    return "(" + file + ":" + (line + linesBelow) + ")";
  }

  private static List<Path> sources() throws IOException {
    try (Stream<Path> files = Files.list(SOURCES)) {
      return files.filter(file -> !file.endsWith("package-info.java")).toList();
    }
  }

  private static Path location(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}

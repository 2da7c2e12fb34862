package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shows that the comparison can fail, by changing a small library in one place at a time. */
final class ApiBreaksTest {
  /** On each line, the name of a source file and its text. */
  private static final String LIBRARY =
      """
      module-info module lib { requires transitive java.logging; exports lib; }
      Driver package lib; public interface Driver { default void sync() {} void mount(); }
      Kit package lib; public abstract class Kit { protected void hook() {} }
      Image package lib; public class Image { public void open() {} public enum Kind { RAW } }
      Sizes package lib; public final class Sizes { public java.util.List<Long> all; }
      Part package lib; public class Part { Part(int n) {} protected Part(long n) {} }
      Parser package lib.inner; public class Parser { public void parse() {} public void open() { } }
      """;

  @TempDir static Path temp;
  private static Path original;

  @BeforeAll
  static void buildOriginal() throws IOException {
    original = build(LIBRARY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public void open() {}    | ''                                    | open()
          public void open() {}    | public void open() throws Exception {} | open()
          void mount();            | void mount(); void undo();            | undo()
          interface Driver         | interface Driver extends Runnable     | Runnable
          default void sync() {}   | void sync();                          | sync()
          protected void hook() {} | ''                                    | hook()
          class Kit {              | class Kit { protected abstract int size(); | size()
          public class Image       | public final class Image              | lib.Image
          public class Image       | class Image                           | lib.Image
          Image package lib;       | Image package lib.inner;              | lib.Image
          Part(long n)             | Part(byte n)                          | Part(long)
          protected Part           | Part                                  | Part(long)
          RAW                      | PLAIN                                 | RAW
          List<Long>               | List<Integer>                         | all
          exports lib;             | exports lib to java.logging;          | exports lib
          requires transitive      | requires                              | java.logging
          module lib               | module library                        | module lib
          """)
  void changeThatBreaksAClientIsNamed(String from, String to, String named) throws IOException {
    assertThat(breaksAfter(from, to)).anyMatch(report -> report.contains(named));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          void mount();          | void mount(); default void undo() {}
          void mount();          | void mount(); static void undo() {}
          class Kit {            | class Kit { protected void more() {}
          RAW                    | RAW, PACKED
          public void parse() {} | ''
          Part(int n)            | Part(byte n)
          exports lib;           | exports lib; exports lib.inner;
          { public void open() {} | extends lib.inner.Parser {
          """)
  void additionsAndChangesInHiddenPackagesPass(String from, String to) throws IOException {
    assertThat(breaksAfter(from, to)).isEmpty();
  }

  private static List<String> breaksAfter(String from, String to) throws IOException {
    assertThat(LIBRARY).containsOnlyOnce(from);
    return ApiBreaks.between(original, List.of(), build(LIBRARY.replace(from, to)));
  }

  private static Path build(String library) throws IOException {
    Path folder = Files.createTempDirectory(temp, "library");
    Path classes = folder.resolve("classes");
    List<Object> arguments = new ArrayList<>(List.of("-proc:none", "-cp", folder, "-d", classes));
    for (String line : library.lines().toList()) {
      String[] file = line.split(" ", 2);
      arguments.add(Files.writeString(folder.resolve(file[0] + ".java"), file[1]));
    }
    Jdk.run("javac", arguments.toArray());
    Path jar = folder.resolve("library.jar");
    Jdk.run("jar", "cf", jar, "-C", classes, ".");
    return jar;
  }
}

package dev.mintfs.nio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.ProviderMismatchException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MintPathTest {
  private static final List<String> PATHS =
      List.of(
          "", "/", ".", "..", "a", "a/", "/a", "a/b", "/a/b", "//a//b/", "/a/b/c", "b/c", "ab",
          "../a", "/..", "/a/../b", "a/./b", "a/..", "../..", "a/../..", "/a/c");
  private static final List<String> NAMES =
      List.of(
          "a", "b", "-", "]", "^", "a.c", "ab.h", ".x", "a/b", "a/b/c.c", "a,b", "*", "\\", "&");

  private MintFileSystem ours;

  @BeforeEach
  void open() throws IOException {
    ours = new ScriptedXfs().open();
  }

  @AfterEach
  void close() throws IOException {
    ours.close();
  }

  @TestFactory
  Stream<DynamicTest> pathsBehaveAsThoseOfUnix() {
    Map<String, BiFunction<Path, Path, Object>> operations = new TreeMap<>();
    operations.put("parent", (a, b) -> a.getParent());
    operations.put("fileName", (a, b) -> a.getFileName());
    operations.put("root", (a, b) -> a.getRoot());
    operations.put("nameCount", (a, b) -> a.getNameCount());
    operations.put("subpath", (a, b) -> a.subpath(b.getNameCount() - 1, a.getNameCount()));
    operations.put("normalize", (a, b) -> a.normalize());
    operations.put("resolve", Path::resolve);
    operations.put("resolveSibling", Path::resolveSibling);
    operations.put("relativize", Path::relativize);
    operations.put("startsWith", Path::startsWith);
    operations.put("endsWith", Path::endsWith);
    operations.put("equals", Path::equals);
    operations.put("compareTo", (a, b) -> Integer.signum(a.compareTo(b)));
    return onUnix(operations.keySet().stream())
        .map(name -> dynamicTest(name, () -> compare(operations.get(name))));
  }

  @TestFactory
  Stream<DynamicTest> globsMatchAsThoseOfUnix() {
    Stream<String> globs =
        Stream.of(
            "*", "**", "?", "*.{c,h}", "**/*.c", "a/*", "[a-c]", "[!a]", "[-a]", "[a-]", "[^a]",
            "[\\]", "[a&&b]", "\\*", "a,b", "{a,}", "a?b", "a[!x]b", "[", "{a", "{a,{b}}", "\\",
            "[b-a]", "[/]", "]");
    return onUnix(globs)
        .map(
            glob ->
                dynamicTest(
                    "glob " + glob,
                    () ->
                        assertThat(matches(ours, glob))
                            .isEqualTo(matches(FileSystems.getDefault(), glob))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/a b/ü+%41?#", "/x!/y"})
  void aUriLeadsBackToItsPath(String text) {
    Path path = ours.getPath(text);
    assertThat((Object) Path.of(path.toUri())).isEqualTo(path);
  }

  @Test
  void nulAndForeignPathsAreRefused() {
    assertThatThrownBy(() -> ours.getPath("a\0")).isInstanceOf(InvalidPathException.class);
    assertThatThrownBy(() -> ours.getPath("a").resolve(Path.of("b")))
        .isInstanceOf(ProviderMismatchException.class);
  }

  private void compare(BiFunction<Path, Path, Object> operation) {
    for (String a : PATHS) {
      for (String b : PATHS) {
        assertThat(outcome(() -> operation.apply(ours.getPath(a), ours.getPath(b))))
            .as("'%s' with '%s'", a, b)
            .isEqualTo(outcome(() -> operation.apply(Path.of(a), Path.of(b))));
      }
    }
  }

  private static String matches(FileSystem fs, String glob) {
    return outcome(
        () -> {
          PathMatcher matcher = fs.getPathMatcher("glob:" + glob);
          return NAMES.stream().filter(name -> matcher.matches(fs.getPath(name))).toList();
        });
  }

  private static String outcome(Supplier<Object> operation) {
    try {
      return String.valueOf(operation.get());
    } catch (IllegalArgumentException e) {
      return e.getClass().getName();
    }
  }

  private static Stream<String> onUnix(Stream<String> cases) {
    return cases.filter(name -> File.separatorChar == '/');
  }
}

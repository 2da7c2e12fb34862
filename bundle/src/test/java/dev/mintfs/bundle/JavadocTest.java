package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The bundle's Javadoc is made without modules, so its pom must repeat what they export. */
class JavadocTest {
  @Test
  void thePomIncludesTheExportedPackagesAndNoOthers() throws IOException {
    Path pom = Path.of(System.getProperty("mintfs.root"), "bundle/pom.xml");
    String includes = String.join(",", find("<include>(dev/.*)</include>", pom));
    PathMatcher included = pom.getFileSystem().getPathMatcher("glob:{" + includes + "}");
    for (String name : find("<sourcepath>(.*)</sourcepath>", pom).get(0).split(";", -1)) {
      Path sources = pom.resolveSibling(name);
      try (Stream<Path> files = Files.walk(sources)) {
        assertThat(
                files
                    .map(sources::relativize)
                    .filter(included::matches)
                    .map(file -> file.getParent().toString().replace('/', '.'))
                    .distinct())
            .as("the packages of %s in the sourceFileIncludes of %s", name, pom)
            .containsExactlyInAnyOrderElementsOf(
                find("exports (\\S+);", sources.resolve("module-info.java")));
      }
    }
  }

  private static List<String> find(String pattern, Path file) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}

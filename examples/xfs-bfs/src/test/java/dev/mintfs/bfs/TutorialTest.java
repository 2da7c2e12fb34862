package dev.mintfs.bfs;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class TutorialTest {
  private static final Path ROOT = Path.of(System.getProperty("mintfs.root"));
  private static final Path PAGE = ROOT.resolve("docs/writing-an-xfs.md");

  @Test
  void everyExcerptIsInItsSourceFile() throws IOException {
    List<MatchResult> excerpts = find("(?s)<!-- excerpt: (\\S+) -->\n```\\w*\n(.*?)```");

    assertThat(excerpts).isNotEmpty();
    for (MatchResult excerpt : excerpts) {
      assertThat(unindented(Files.readString(ROOT.resolve(excerpt.group(1)))))
          .contains(unindented(excerpt.group(2)));
    }
    assertThat(find("(?<! -->)\n```java")).as("Java that is no excerpt").isEmpty();
  }

  @Test
  void pomNamesTheVersionsOfThisBuild() throws IOException {
    String build = unindented(Files.readString(ROOT.resolve("pom.xml")));
    List<MatchResult> artifacts =
        find(
            "<artifactId>(bio-api|xfs-parts|xfs-testkit|maven-\\S+)</artifactId>\\s+(<version>\\S+)");

    assertThat(artifacts).hasSize(5);
    for (MatchResult artifact : artifacts) {
      String name = artifact.group(1).startsWith("maven-") ? artifact.group(1) : "mintfs-parent";
      assertThat(build).contains(name + "</artifactId>\n" + artifact.group(2));
    }
  }

  private static List<MatchResult> find(String pattern) throws IOException {
    return Pattern.compile(pattern).matcher(Files.readString(PAGE)).results().toList();
  }

  private static String unindented(String text) {
    return text.lines().map(String::strip).collect(joining("\n", "\n", "\n"));
  }
}

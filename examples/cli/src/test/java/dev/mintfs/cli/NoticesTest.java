package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds THIRD-PARTY.txt against the class path, from which the jar is made. */
final class NoticesTest {
  private static final Path REPOSITORY = Path.of(System.getProperty("localRepository"));
  private static final Pattern NOT_BUNDLED =
      Pattern.compile(
          "(dev\\.mintfs|org\\.junit.*|org\\.opentest4j|org\\.apiguardian|org\\.assertj|net\\.bytebuddy):.*");

  @Test
  void everyLibraryIsListedAndNoOther() throws IOException {
    assertThat(rows().stream().map(row -> row.group(1)))
        .containsExactlyInAnyOrderElementsOf(
            libraries().stream().map(NoticesTest::coordinates).distinct().toList());
  }

  @Test
  void theNoticeFileOfEachLibraryIsRepeated() throws IOException {
    String notices = notices();
    int repeated = 0;
    for (Path library : libraries()) {
      try (JarFile jar = new JarFile(library.toFile())) {
        for (JarEntry entry : jar.stream().filter(e -> e.getName().contains("NOTICE")).toList()) {
          String text =
              new String(jar.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8);
          assertThat(notices).as("%s", library).contains(text.lines().toList());
          repeated++;
        }
      }
    }
    assertThat(repeated).isPositive();
  }

  @Test
  void whatIsUnderMitOrBsdHasItsCopyrightLine() throws IOException {
    for (MatchResult row : rows()) {
      if (row.group(3).matches("MIT|BSD-.*")) {
        String family = row.group(2).replaceAll("^(asm|jline)-.*", "$1");
        assertThat(notices()).containsPattern("(?mi)^" + family + ": +Copyright");
      }
    }
  }

  @Test
  void theApacheLicenceLiesBesideTheNotices() {
    assertThat(Path.of("target/classes/META-INF/LICENSE")).content().contains("Apache License");
  }

  private static String notices() throws IOException {
    return Files.readString(Path.of("src/main/resources/META-INF/THIRD-PARTY.txt"));
  }

  /** Returns the coordinates, the name and the first licence of each row of the table. */
  private static List<MatchResult> rows() throws IOException {
    return Pattern.compile("(?m)^([\\w.-]+:([\\w-]+)) +([\\w.-]+)")
        .matcher(notices())
        .results()
        .toList();
  }

  private static List<Path> libraries() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .map(Path::of)
        .filter(path -> path.startsWith(REPOSITORY))
        .filter(path -> !NOT_BUNDLED.matcher(coordinates(path)).matches())
        .toList();
  }

  private static String coordinates(Path jar) {
    Path artifact = REPOSITORY.relativize(jar).getParent().getParent();
    return artifact.getParent().toString().replace(File.separatorChar, '.')
        + ":"
        + artifact.getFileName();
  }
}

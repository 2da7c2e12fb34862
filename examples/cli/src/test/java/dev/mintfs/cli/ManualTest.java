package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.frame.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's {@code console} blocks in order, and checks its names and links. */
final class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("mintfs.root"));
  private static final Pattern BLOCK = Pattern.compile("(?s)```console\n(.*?)```");
  private static final Pattern CALL =
      Pattern.compile("(?m)^\\$ (?:\\./)?mintfs (.*)\n((?:(?!\\$ ).*\n)*)");
  private static final Pattern LINK = Pattern.compile("]\\((?!https:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/command.md"})
  void examplesPrintWhatTheManualShows(String page, @TempDir Path directory) throws IOException {
    Path images = Files.createDirectories(directory.resolve("examples/images"));
    Files.copy(ROOT.resolve("examples/images/floppy.st"), images.resolve("floppy.st"));
    for (String sample : List.of("floppy.st", "minix.img", "harddisk.img")) {
      Files.copy(ROOT.resolve("examples/images/" + sample), directory.resolve(sample));
    }
    Mintfs mintfs = new Mintfs(directory).with("SOURCE_DATE_EPOCH", "1700000000");
    int calls = 0;
    Matcher block = BLOCK.matcher(Files.readString(ROOT.resolve(page)));
    while (block.find()) {
      for (Matcher call = CALL.matcher(block.group(1)); call.find(); calls++) {
        Object[] words =
            WORD.matcher(call.group(1))
                .results()
                .map(word -> word.group(word.group(1) == null ? 2 : 1))
                .toArray();
        Mintfs.Result result = mintfs.run(words);
        assertThat(result.out() + result.err()).as(call.group(1)).isEqualTo(call.group(2));
      }
    }
    assertThat(calls).isGreaterThan(4);
  }

  @Test
  void manualNamesEveryCommandAndOption() throws IOException {
    String page = Files.readString(ROOT.resolve("docs/command.md"));
    Commands commands = new Commands();
    for (String name : commands.names()) {
      assertThat(page).contains("`" + name);
      for (Option option : commands.find(name).syntax().allOptions()) {
        assertThat(page).containsPattern(option + "[` ]");
      }
    }
  }

  @Test
  void everyLinkLeadsToItsFileAndHeading() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md")));
    try (Stream<Path> files = Files.walk(ROOT.resolve("docs"))) {
      files.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
    }
    Set<Path> linked = new HashSet<>(pages.subList(0, 1));
    for (Path page : pages) {
      for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (link.group(2) != null) {
          assertThat(anchors(target)).as("%s in %s", link.group(), page).contains(link.group(2));
        }
        linked.add(target.normalize());
      }
    }
    assertThat(linked).containsAll(pages);
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(
            line -> line.toLowerCase(Locale.ROOT).replaceAll("^#+ |[^\\w -]", "").replace(' ', '-'))
        .toList();
  }
}

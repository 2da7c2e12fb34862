package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's {@code console} blocks in order, and compares what they show. */
final class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("mintfs.root"));
  private static final Pattern BLOCK = Pattern.compile("(?s)```console\n(.*?)```");
  private static final Pattern CALL =
      Pattern.compile("(?m)^\\$ (?:\\./)?mintfs (.*)\n((?:(?!\\$ ).*\n)*)");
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
  void manualNamesEveryCommand() throws IOException {
    assertThat(Files.readString(ROOT.resolve("docs/command.md")))
        .contains(new Commands().names().stream().map(name -> "`" + name).toList());
  }
}

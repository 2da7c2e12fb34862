package dev.mintfs.cli.shell;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class ShellTest {
  private static final String SCRIPT =
      """
      # Builds a disk.
      format --type fat12 --size 720K

      mkdir "Über uns" it"'"s#1  # two of them
      cd 'über uns'
      put *.txt .
      pwd
      ls \\
      cat a.txt
      check
      """;

  @TempDir Path directory;
  private Mintfs mintfs;

  @BeforeEach
  void makeFile() throws IOException {
    mintfs = new Mintfs(directory);
    Files.writeString(directory.resolve("a.txt"), "text\n");
  }

  private Mintfs.Result shell(String script, Object... options) {
    mintfs.ok("format", "d.img", "--type", "fat12", "--size", "720K");
    return mintfs.runWithInput(
        script.getBytes(ISO_8859_1),
        Stream.concat(Stream.of("shell", "d.img"), Stream.of(options)).toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false, LF", "UTF-8, true, CRLF", "UTF-8, false, CR", "UTF-16LE, true, CRLF",
    "UTF-16BE, true, LF", "UTF-16LE, false, CRLF", "UTF-32LE, true, LF", "UTF-32BE, true, LF"
  })
  void runsAScriptHoweverItWasSaved(Charset charset, boolean mark, String ends) throws IOException {
    String text =
        (mark ? "\ufeff" : "") + SCRIPT.replace("\n", ends.replace("CR", "\r").replace("LF", "\n"));
    assertThat(mintfs.runWithInput(text.getBytes(charset), "shell", "d.img"))
        .isEqualTo(new Mintfs.Result(0, "/Über uns\nit's#1\nÜber uns\ntext\nd.img: clean\n", ""));
    Tool.named("fsck.fat").run("-n", directory.resolve("d.img")).orFail();
  }

  @ParameterizedTest
  @CsvSource({
    "cat nope, 1, d.img: /nope: no such file",
    "mkdri x, 2, unknown command 'mkdri' (did you mean mkdir?)",
    "cd \"open, 1, a \" is not closed",
    "mkdir\u00c2\u00a0x, 1, no-break space",
    "mkdir Grüße, 1, 'save the script as UTF-8'"
  })
  void stopsAtTheFirstErrorAndKeepsEarlierWork(String line, int status, String message)
      throws IOException {
    Mintfs.Result result = shell("mkdir first\r\n\r\n" + line + "\r\nmkdir last\r\n");
    assertThat(result.status()).isEqualTo(status);
    assertThat(result.err()).startsWith("mintfs: line 3: ").contains(message).hasLineCount(1);
    assertThat(mintfs.ok("ls", "d.img")).isEqualTo("first\n");
    Tool.named("fsck.fat").run("-n", directory.resolve("d.img")).orFail();
  }

  @Test
  void dotStandsForWhatIsInTheCurrentDirectory() {
    assertThat(shell("mkdir d\ncd d\nput a.txt .\nget . out\nls -R").out()).isEqualTo("/d/a.txt\n");
    assertThat(directory.resolve("out/a.txt")).hasContent("text");
  }

  @Test
  void exitEndsTheScript() {
    assertThat(shell("pwd\nexit\npwd")).isEqualTo(new Mintfs.Result(0, "/\n", ""));
  }

  @Test
  void readOnlyShellRefusesToWrite() {
    assertThat(shell("ls\nformat --force --type fat", "--read-only").err())
        .contains("line 2", "--read-only");
  }

  @Test
  void missingImageIsAnErrorEvenWithoutCommands() {
    assertThat(mintfs.fails(1, "shell", "none.img")).contains("none.img: no such file");
  }
}

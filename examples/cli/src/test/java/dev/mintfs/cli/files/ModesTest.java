package dev.mintfs.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class ModesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"640", "4755", "u+x", "go=r", "a-w,u+w", "a+X", "g=u", "u+s,o+t", "o=", "ug+rw-x"})
  void changesAndSpellsAModeAsTheHostDoes(String change, @TempDir Path directory)
      throws IOException {
    Path file = Files.createFile(directory.resolve("file"));
    for (int mode : new int[] {0644, 0751}) {
      Files.setAttribute(file, "unix:mode", mode);
      Tool.named("chmod").run(change, file).orFail();
      assertThat("-" + Modes.spell(Modes.apply(change, mode, false)))
          .isEqualTo(Tool.named("ls").run("-l", file).orFail().substring(0, 10));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "888", "17777", "u", "u+q", "+x,", "rw"})
  void refusesWhatIsNoMode(String change) {
    assertThatThrownBy(() -> Modes.apply(change, 0, false)).isInstanceOf(UsageException.class);
  }
}

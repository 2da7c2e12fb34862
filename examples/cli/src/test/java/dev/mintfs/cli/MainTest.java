package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

final class MainTest {
  private final Mintfs mintfs = new Mintfs(Path.of(""));

  static List<String> commands() {
    return new Commands().names();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithAnExample(String name) {
    assertThat(mintfs.ok(name, "--help"))
        .startsWith("Usage: mintfs " + name)
        .contains("Examples:\n  mintfs " + name);
  }

  @Test
  void helpListsTheCommands() {
    assertThat(mintfs.ok("--help")).contains(commands());
  }

  @Test
  void versionIsTheBuilds() {
    assertThat(mintfs.ok("--version")).matches("mintfs \\d+\\.\\d+\\.\\d+\\S*\n");
  }

  @Test
  void argumentThatTheLocaleGarbledIsRefused() {
    assertThat(mintfs.fails(1, "mkdir", "a.img", "\ufffd\ufffdl")).contains("LC_ALL");
  }

  @Test
  void misspeltCommandGetsASuggestion() {
    assertThat(mintfs.fails(2, "hlep")).contains("did you mean help?");
  }
}

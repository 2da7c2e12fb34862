package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/** The spellings that scripts written for a release rely on. */
final class ReleasedCommandsTest {
  @TempDir static Path directory;
  private final Mintfs mintfs = new Mintfs(directory);

  /** With {@code --help}, the whole line is parsed and nothing is run. */
  @ParameterizedTest
  @CsvFileSource(resources = "released-options.txt", delimiter = '|')
  void optionIsAccepted(String name, String letter, boolean takesValue, String commands) {
    for (String command : commands.split(" ", -1)) {
      if (letter == null) {
        mintfs.ok(command, "--help", takesValue ? name + "=1" : name);
      } else {
        String help =
            takesValue
                ? mintfs.ok(command, "--help", name + "=1", letter + "1")
                : mintfs.ok(command, "--help", name, letter);
        assertThat(help).contains(letter + ", " + name + " ");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"-h, help", "--help, help", "-V, version", "--version, version"})
  void optionStandsForACommand(String option, String command) {
    assertThat(mintfs.ok("--debug", option)).isEqualTo(mintfs.ok(command));
  }

  @ParameterizedTest
  @CsvSource({
    "fat, fat12 fat16 fat32 tos",
    "fat, clusterSize codepage fats label longNames reservedSectors rootEntries sectorSize serial",
    "minix, minix1 minix2 minix3 mint",
    "minix, bitmapWord blockSize byteOrder codepage inodes nameLength zoneSize"
  })
  void driverKeepsItsTypesAndOptions(String driver, String words) {
    assertThat(mintfs.ok("drivers").split("\n(?=\\S)"))
        .filteredOn(section -> section.startsWith(driver + ":"))
        .singleElement()
        .satisfies(section -> assertThat(section.split("[,\\s]+")).contains(words.split(" ")));
  }

  @Test
  void shellKeepsItsCommands() {
    mintfs.ok("format", "a.img", "--type", "fat", "--size", "720K");
    String names =
        "info ls cat get put mkdir rm mv ln chmod chown attrib label format check"
            + " partition cd pwd help exit quit ";
    byte[] script = names.replace(" ", " --help\n").getBytes(UTF_8);
    Mintfs.Result result = mintfs.runWithInput(script, "shell", "a.img");
    assertThat(result.err()).isEmpty();
    assertThat(result.out().lines().filter(line -> line.startsWith("Usage: ")))
        .hasSameSizeAs(names.split(" "));
  }
}

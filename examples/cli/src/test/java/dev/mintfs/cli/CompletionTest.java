package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.frame.Option;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Has bash call the script's function, as it does for Tab at the end of a line. */
final class CompletionTest {
  private static final Mintfs MINTFS = new Mintfs(Path.of(""));
  private static final String SCRIPT = MINTFS.ok("completion");

  /** An underscore is the empty word after a space. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a                                | attrib array
          --v                              | --version
          help fo                          | format
          array _                          | create status check rebuild
          array check --re                 | --repair
          array create --level _           | linear 0 1 5
          format a.img --from boot --ty    | --type
          put a.img shell --ta             | --tar
          --drivers a.jar get --ta         | --tar
          format a.img -t ext              | ext2 ext3 ext4
          format a.img --type = ext        | ext2 ext3 ext4
          format a.img --type=minix        | --type=minix1 --type=minix2 --type=minix3
          partition a.img --table =        | ahdi mbr gpt
          simulate --policy _              | adaptive lru clock all
          simulate --scheduler fcfs,fair,a | fcfs,fair,anticipatory fcfs,fair,all
          simulate --pattern h             | hot-cold
          simulate --level l               | linear
          """)
  void offersWhatFitsThePlace(String line, String offers) throws IOException {
    assertThat(complete(line)).containsExactlyInAnyOrder(offers.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource({
    "ls _",
    "array create _",
    "get a.img --member _",
    "mkdir -p _",
    "--drivers _",
    "put a.img \"Band - Song.mod\" _"
  })
  void leavesFileNamesToTheShell(String line) throws IOException {
    assertThat(complete(line)).isEmpty();
    assertThat(SCRIPT).contains("complete -o default");
  }

  @Test
  void offersEveryCommandWithItsOptions() throws IOException {
    Commands commands = new Commands();
    assertThat(complete("_")).isEqualTo(commands.names());
    for (String name : commands.names()) {
      List<Option> options = commands.find(name).syntax().allOptions();
      assertThat(complete(name + " -")).isEqualTo(options.stream().map(Option::toString).toList());
    }
  }

  @Test
  void offersTheDriversAndTheTypesThatThereAre() throws IOException {
    var drivers =
        Pattern.compile("(?m)^(\\w+): makes (.*)").matcher(MINTFS.ok("drivers")).results().toList();

    assertThat(complete("ls --driver _"))
        .containsExactlyInAnyOrderElementsOf(drivers.stream().map(d -> d.group(1)).toList());
    assertThat(complete("format --type _"))
        .containsExactlyInAnyOrderElementsOf(
            drivers.stream().flatMap(d -> List.of(d.group(2).split(", ", -1)).stream()).toList());
  }

  private static List<String> complete(String line) throws IOException {
    String call =
        "COMP_WORDS=(mintfs "
            + line.replace("_", "''")
            + "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _complete_mintfs\n"
            + "for offer in \"${COMPREPLY[@]}\"; do echo \"$offer\"; done";
    return Tool.named("bash").runWithInput(SCRIPT + call, "-u").orFail().lines().toList();
  }
}

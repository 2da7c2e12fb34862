package dev.mintfs.cli.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class ParserTest {
  private static final Option LONG = Option.flag("long", "").letter('l');
  private static final Option PARENTS = Option.flag("parents", "").letter('p');
  private static final Option PARTITION = Option.value("partition", "N", "").letter('p');
  private static final Syntax SYNTAX =
      Syntax.of("test", "")
          .operands("IMAGE", "PATH...")
          .options(LONG, PARENTS, PARTITION)
          .operandLetters("w");

  private static Arguments parse(String line) {
    return Parser.parse(SYNTAX, List.of(line.split(" ")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"-l -p 2 a b", "a -lp2 b", "a b --long --partition=2", "a --partition 2 b -l"})
  void optionsStandAnywhereInEverySpelling(String line) {
    Arguments arguments = parse(line);
    assertThat(arguments.operands()).containsExactly("a", "b");
    assertThat(arguments.has(LONG)).isTrue();
    assertThat(arguments.text(PARTITION)).isEqualTo("2");
    assertThat(arguments.has(PARENTS)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"-p a b, a b,", "a -p 12, a 12,", "a -p 2024 b, a 2024 b,", "-p a -p 2 b, a b, 2"})
  void sharedLetterIsTheFlagUnlessASpareSmallNumberFollows(
      String line, String operands, String partition) {
    Arguments arguments = parse(line);
    assertThat(arguments.operands()).containsExactly(operands.split(" "));
    assertThat(arguments.has(PARENTS)).isTrue();
    assertThat(arguments.text(PARTITION)).isEqualTo(partition);
  }

  @Test
  void operandsMayLookLikeOptions() {
    assertThat(parse("- -wx -- -l --long").operands()).containsExactly("-", "-wx", "-l", "--long");
  }

  @ParameterizedTest
  @CsvSource({
    "a, too few arguments: expected IMAGE PATH...",
    "a b -x, unknown option -x",
    "a b --lnog, unknown option --lnog (did you mean --long?)",
    "a b --long=1, --long takes no value",
    "a b --partition, --partition needs a value: N"
  })
  void mistakesAreNamed(String line, String message) {
    assertThatThrownBy(() -> parse(line)).isInstanceOf(UsageException.class).hasMessage(message);
  }
}

package dev.mintfs.cli.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;

final class OutputTest {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final Output out = new Output(bytes, UTF_8);

  private String printed() throws IOException {
    out.flush();
    return bytes.toString(UTF_8);
  }

  @Test
  void controlCharactersAreSpeltOut() throws IOException {
    out.line("a\033[2J\n\u009b\u202eä");
    assertThat(printed()).isEqualTo("a\\x1b[2J\\x0a\\x9b\\u202eä\n");
  }

  @Test
  void jsonEscapesQuotesAndControlsAndHasNoNaN() throws IOException {
    out.json(Map.of("k\"", Arrays.asList("\\\033ä", 1, true, Double.NaN, null)));
    assertThat(printed()).isEqualTo("{\n  \"k\\\"\": [\"\\\\\\u001bä\", 1, true, null, null]\n}\n");
  }

  @Test
  void tableAlignsColumnsWithoutTrailingSpaces() throws IOException {
    new Table("lrl").row("a", 100, "x").row("bcd", 2, "").print(out);
    assertThat(printed()).isEqualTo("a    100  x\nbcd    2\n");
  }
}

package dev.mintfs.parts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.xfs.CodePages;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.time.Clock;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ByteNamesTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "atari", "850", "windows-1252", "Shift_JIS", "windows-31j"})
  void anyBytesHaveASafeSpellingThatLeadsBackToThem(String codePage) throws IOException {
    ByteNames names = new ByteNames(CodePages.forName(codePage), 14);
    // These bytes make escape characters, surrogates and unfinished sequences in UTF-8.
    byte[] awkward =
        "/a\u00ee\u00bc\u00bf\u00af\u00ed\u00a0\u0080\u00f0\u009f".getBytes(ISO_8859_1);
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] bytes = new byte[random.nextInt(7)];
      for (int at = 0; at < bytes.length; at++) {
        bytes[at] =
            i % 2 == 0 ? awkward[random.nextInt(awkward.length)] : (byte) random.nextInt(1, 256);
      }
      String spelling = names.spell(bytes, bytes.length);
      assertThat(spelling).isNotEmpty().doesNotContain("/", "\0");
      assertThat(names.bytesOf(spelling)).isEqualTo(bytes);
    }
  }

  @Test
  void aNameEndsAtANulAndALinkKeepsItsSlashes() throws IOException {
    ByteNames names = new ByteNames(UTF_8, 14);
    byte[] field = {'a', '/', (byte) 0xE9, 0, 'x'};

    assertThat(names.spell(field, 5)).isEqualTo("a" + (char) 0xEF2F + (char) 0xEFE9);
    assertThat(names.bytesOfPath(names.spellPath(field, 5))).containsExactly('a', '/', 0xE9);
  }

  @Test
  void aNewNameIsMeasuredInBytesAndMustFitTheCharacterSet() throws IOException {
    assertThat(new ByteNames(UTF_8, 4).bytesOfNew("éé")).hasSize(4);
    assertThatThrownBy(() -> new ByteNames(UTF_8, 3).bytesOfNew("éé"))
        .hasMessageStartingWith("name too long: 4 bytes");
    assertThatThrownBy(() -> new ByteNames(ISO_8859_1, 14).bytesOfNew("€"))
        .hasMessageContaining("cannot be stored in ISO-8859-1");
  }

  @Test
  void whatTheCharacterSetCanDecodeIsSpeltAsItself() throws IOException {
    ByteNames names = new ByteNames(UTF_8, 6);
    byte[] bytes = " é\t~".getBytes(UTF_8);

    assertThat(names.spell(bytes, bytes.length)).isEqualTo(" é\t~");
    assertThat(names.bytesOf("ééé")).hasSize(names.maxLength());
    assertThat(names.bytesOf("éééa")).isNull();
  }

  @ParameterizedTest(name = "{index}")
  @ValueSource(strings = {"\0a", "\uef00", "\uef00a", "\uef2fa", "\uef61", "\ud800"})
  void aNewNameHoldsNoNulOrSlashAndHasItsOneSpelling(String name) {
    assertThatThrownBy(() -> new ByteNames(UTF_8, 14).bytesOfNew(name))
        .hasMessageContaining("cannot be stored");
  }

  @Test
  void theCodePageIsUtf8OrAnotherThatIncludesAscii() throws IOException {
    assertThat(ByteNames.charsetIn(options(Map.of()))).isEqualTo(UTF_8);
    assertThat(ByteNames.charsetIn(options(Map.of("codepage", "ISO-8859-1"))))
        .isEqualTo(ISO_8859_1);
    assertThatThrownBy(() -> ByteNames.charsetIn(options(Map.of("codepage", "UTF-16"))))
        .hasMessageContaining("must include ASCII");
  }

  private static Options options(Map<String, String> values) {
    return Options.of(values, Clock.systemUTC());
  }
}

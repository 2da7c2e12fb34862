package dev.mintfs.xfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  private static Options with(String name, String value) {
    return Options.of(Map.of(name, value), Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));
  }

  @ParameterizedTest
  @CsvSource({
    "4096, 4096",
    "720K, 737280",
    "720 kb, 737280",
    "1.44M, 1474560",
    "1.44MB, 1474560",
    "1.2M, 1228800",
    "1.5M, 1572864",
    "2GiB, 2147483648",
    "1T, 1099511627776"
  })
  void sizesAreReadAsPeopleWriteThem(String text, long bytes) {
    assertThat(Sizes.parse(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "K", "-1", "1.5", "1..2M", "3X", "4KX", "99999999999T"})
  void otherTextIsNoSize(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Sizes.parse(text))
        .withMessageContaining("'" + text + "' is not a size");
  }

  @ParameterizedTest
  @CsvSource({"0, 0 B", "1023, 1023 B", "737280, 720 KiB", "1474560, 1.4 MiB"})
  void sizesAreWrittenBriefly(long bytes, String text) {
    assertThat(Sizes.format(bytes)).isEqualTo(text);
  }

  @Test
  void aWrongValueNamesTheOptionAndWhatItTakes() {
    assertThatThrownBy(() -> with("inodes", "7").number("inodes", 16, 99))
        .hasMessage("inodes must be from 16 to 99, not '7'");
    assertThatThrownBy(() -> with("order", "middle").choice("order", "little", "big"))
        .hasMessage("order must be one of little, big, not 'middle'");
    assertThatThrownBy(() -> with("codepage", "klingon").codePage())
        .hasMessageStartingWith("codepage must be");
  }

  @Test
  void valuesAreTypedAndAbsentOnesFallBack() throws IOException {
    assertThat(with("size", "4K").number("size", 0, 9999)).hasValue(4096);
    assertThat(with("long", "TRUE").flag("long", false)).isTrue();
    assertThat(with("long", "false").flag("other", true)).isTrue();
    assertThat(with("codepage", "850").codePage()).hasValue(Charset.forName("IBM850"));
  }

  @Test
  void theAtariCharacterSetDiffersFromCp437In54CodesAndIsReversible() {
    byte[] codes = new byte[256];
    for (int code = 0; code < 256; code++) {
      codes[code] = (byte) code;
    }
    String atari = new String(codes, CodePages.forName("atari"));
    String dos = new String(codes, CodePages.forName("437"));
    assertThat(IntStream.range(0, 256).filter(i -> atari.charAt(i) != dos.charAt(i))).hasSize(54);
    assertThat(atari.charAt(0x9E)).isEqualTo('ß');
    assertThat(atari.getBytes(CodePages.atari())).isEqualTo(codes);
    assertThat(CodePages.atari().newEncoder().canEncode('€')).isFalse();
  }
}

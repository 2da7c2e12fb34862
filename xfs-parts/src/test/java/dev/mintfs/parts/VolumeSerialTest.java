package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VolumeSerialTest {
  private static int serial(Map<String, String> options, long second) throws IOException {
    Clock clock = Clock.fixed(Instant.ofEpochSecond(second), ZoneOffset.UTC);
    return VolumeSerial.of(Options.of(options, clock));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ABCD-1234", "abcd1234", "0xABCD1234"})
  void isGivenInHex(String text) throws IOException {
    assertThat(serial(Map.of("serial", text), 0)).isEqualTo(0xABCD1234);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "123456789", "serial"})
  void anythingElseIsRefused(String text) {
    assertThatIOException()
        .isThrownBy(() -> serial(Map.of("serial", text), 0))
        .withMessageContaining("eight hex digits");
  }

  @Test
  void otherwiseFollowsFromTheClock() throws IOException {
    assertThat(serial(Map.of(), 1))
        .isEqualTo(serial(Map.of(), 1))
        .isNotEqualTo(serial(Map.of(), 2));
  }
}

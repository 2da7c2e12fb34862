package dev.mintfs.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.ext.directory.NameHash;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The values are those of debugfs. */
class NameHashTest {
  private static final byte[] SEED = HexFormat.of().parseHex("00112233445566778899aabbccddeeff");

  @ParameterizedTest
  @CsvSource({
    "a, false, false, E74B53E2, D5FA7D7A, 6D0EA4C0",
    "grüße, true, false, CC69FABA, 469329AC, A067D404",
    "grüße, true, true, FA3484BE, 8F36AD12, A03DB8B0",
    "0123456789012345678901234567890123456789, true, false, 7C4FF9EE, 7905FCE6, D8DAB93E"
  })
  void hashesAsLinuxDoes(
      String name, boolean seeded, boolean unsigned, String legacy, String halfMd4, String tea) {
    NameHash hashes = new NameHash(seeded ? SEED : new byte[16], unsigned);

    assertThat(
            IntStream.range(0, 3)
                .mapToObj(version -> "%08X".formatted(hashes.of(version, name.getBytes(UTF_8)))))
        .containsExactly(legacy, halfMd4, tea);
  }

  @Test
  void theHashThatEndsAListingIsNeverGiven() {
    assertThat(new NameHash(SEED, false).of(NameHash.LEGACY, "7245bam".getBytes(UTF_8)))
        .isEqualTo(0xFFFFFFFCL);
  }
}

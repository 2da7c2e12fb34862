package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An Atari runs a sector whose big-endian words add up to 0x1234, and a PC one with 55 AA. */
class BootBlockTest {
  private static int sum(byte[] block) {
    return ByteBuffer.wrap(block, 0, 512).asCharBuffer().chars().sum() & 0xFFFF;
  }

  private static byte[] code(int length) {
    byte[] code = new byte[length];
    new Random(1).nextBytes(code);
    return code;
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 510, 512})
  void codeForAnAtariGetsTheChecksumInTheLastWord(int length) throws IOException {
    byte[] block = BootBlock.holding(code(length), true);

    assertThat(block).hasSize(1024).startsWith(code(Math.min(510, length)));
    assertThat(sum(block)).isEqualTo(0x1234);
    assertThat(BootBlock.of(block).wouldRun()).isTrue();

    byte[] disabled = BootBlock.disabled(block);
    assertThat(disabled).startsWith(code(Math.min(510, length)));
    assertThat(sum(disabled)).isNotEqualTo(0x1234);
    assertThat(BootBlock.of(disabled).isPresent()).isTrue();
    assertThat(BootBlock.of(disabled).wouldRun()).isFalse();
  }

  @Test
  void longCodeGetsTheChecksumOnlyIfItLeavesTheWordFree() throws IOException {
    byte[] code = code(1024);
    assertThat(BootBlock.holding(code, true)).isEqualTo(code);

    ByteBuffer.wrap(code).putChar(510, '\0');
    assertThat(sum(BootBlock.holding(code, true))).isEqualTo(0x1234);
  }

  @Test
  void codeForAPcIsStoredAsItIs() throws IOException {
    byte[] code = ByteBuffer.wrap(code(512)).putChar(510, (char) 0x55AA).array();

    assertThat(BootBlock.holding(code, true)).startsWith(code);
    assertThat(BootBlock.holding(code(100), false)).isEqualTo(Arrays.copyOf(code(100), 1024));
    assertThat(BootBlock.of(code).wouldRun()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChecksumNeitherLooksLikeAPcSignatureNorOverwritesCode(boolean roomy) throws IOException {
    byte[] code = code(roomy ? 508 : 510);
    ByteBuffer words = ByteBuffer.wrap(code);
    words.putChar(0, (char) (words.getChar(0) + 0x1234 - 0x55AA - sum(Arrays.copyOf(code, 512))));

    byte[] block = BootBlock.holding(code, true);

    assertThat(block).startsWith(code);
    assertThat(block[510]).isZero();
    assertThat(sum(block) == 0x1234).isEqualTo(roomy);
  }

  @Test
  void aBlankBlockHasNoCode() {
    assertThat(BootBlock.of(new byte[1024]).isPresent()).isFalse();
  }
}

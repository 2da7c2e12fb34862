package dev.mintfs.cli.simulate;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

@Tag("fuzz")
class TraceFuzzTest {
  private static final int CASES = Boolean.getBoolean("mintfs.long") ? 200_000 : 2000;
  private static final String TRACE = "# a trace\n1\r\n18446744073709551615\n\n 42 # again\n42\n";

  @Test
  void aMutatedTraceIsReadOrRefusedWithAReason() throws IOException {
    ByteArrayOutputStream gzip = new ByteArrayOutputStream();
    ByteArrayOutputStream xz = new ByteArrayOutputStream();
    LZMA2Options small = new LZMA2Options(0);
    small.setDictSize(LZMA2Options.DICT_SIZE_MIN);
    try (OutputStream first = new GZIPOutputStream(gzip);
        OutputStream second = new XZOutputStream(xz, small)) {
      first.write(TRACE.getBytes(UTF_8));
      second.write(TRACE.getBytes(UTF_8));
    }
    List<byte[]> forms =
        List.of(
            TRACE.getBytes(UTF_8), TRACE.getBytes(UTF_16), gzip.toByteArray(), xz.toByteArray());
    int refused = 0;
    for (int seed = 0; seed < CASES; seed++) {
      byte[] bytes = mutated(forms.get(seed % forms.size()), new SplittableRandom(seed));
      try {
        long[] blocks = TraceReader.read(new ByteArrayInputStream(bytes));
        assertThat(Trace.workload("fuzz", blocks, Duration.ZERO).diskBlocks()).isPositive();
      } catch (IOException e) {
        assertThat(e.getMessage()).as("seed %d", seed).isNotBlank();
        refused++;
      }
    }
    assertThat(refused).isBetween(CASES / 2, CASES - 1);
  }

  private static byte[] mutated(byte[] sound, SplittableRandom random) {
    int length = random.nextInt(4) == 0 ? 1 + random.nextInt(2 * sound.length) : sound.length;
    byte[] bytes = Arrays.copyOf(sound, length);
    for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
      bytes[random.nextInt(length)] =
          (byte) (random.nextBoolean() ? random.nextInt(256) : '0' + random.nextInt(10));
    }
    return bytes;
  }
}

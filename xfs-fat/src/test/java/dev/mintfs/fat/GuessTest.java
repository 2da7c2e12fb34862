package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Volumes of mtools whose boot sector is missing or another's, and dumps of another size. */
class GuessTest {
  private static final int[] SIZES = {23_000, 700, 9_100};

  @TempDir Path directory;

  private Image blank(String name, String format) throws IOException {
    Image image = new Image(directory.resolve(name));
    Host.mtools("mformat", image.path, (Object[]) ("-C " + format).split(" "));
    return image;
  }

  private Image filled(String format) throws IOException {
    Image image = blank("image", format);
    for (int size : SIZES) {
      Path file = Files.write(directory.resolve("F" + size), Image.random(size));
      Host.mtools("mcopy", image.path, file, "::");
    }
    return image;
  }

  private static void expectFiles(Image image) throws IOException {
    for (int size : SIZES) {
      assertThat(image.get("F" + size)).isEqualTo(Image.random(size));
    }
  }

  @ParameterizedTest
  @CsvSource({"160, 160", "160, 168", "160, 320", "180, 360", "320, 360", "360, 320", "360, 720"})
  void aDos1FloppyGoesByItsMediaByteWhateverTheFilesSize(int kib, int dumped) throws IOException {
    Image image = filled("-f " + kib);
    image.write(0, new byte[512]);
    image.setLength(dumped << 10);

    image.put("NEW", Image.random(5000));

    expectFiles(image);
    image.use(fs -> assertThat(fs.details()).containsEntry("variant", "DOS 1"));
    assertThat(image.read(0, 512)).containsOnly(0);
    assertThat(image.faultKinds()).isSubsetOf("truncated-volume");
    Host.mtools("mcopy", image.path, "::NEW", directory.resolve("copy"));
    assertThat(directory.resolve("copy")).hasBinaryContent(Image.random(5000));
  }

  @Test
  void tablesThatDifferInBadClustersStillShowTheLayout() throws IOException {
    Image image = filled("-f 180");
    image.write(0, Image.random(512));
    image.setText(512 + 144, "\u00F7\u007F\u00FF".repeat(20));

    expectFiles(image);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-f 1440", "-t 80 -h 2 -s 21 -c 4 -r 1", "-t 40 -h 16 -s 32 -c 4"})
  void aBlankBootSectorIsWrittenAnew(String format) throws IOException {
    Image image = filled(format);
    image.write(0, new byte[512]);
    expectFiles(image);

    image.with().repair();

    assertThat(image.faultKinds()).isEmpty();
    Host.mtools("mcopy", image.path, "::F23000", directory.resolve("copy"));
    assertThat(directory.resolve("copy")).hasBinaryContent(Image.random(23_000));
  }

  @ParameterizedTest
  @CsvSource({"160, 320", "180, 360", "360, 720", "720, 1440", "1440, 720", "1200, 360"})
  void theBootSectorOfAnotherFormatIsOverruled(int kib, int other) throws IOException {
    Image image = filled("-f " + kib);
    image.write(0, blank("other", "-f " + other).read(0, 512));

    expectFiles(image);
    assertThat(image.faultKinds()).contains("boot-sector");
  }

  @ParameterizedTest
  @CsvSource({"180, 9, 9, true", "180, 9, 9, false", "360, 9, 1, true", "160, 8, 1, false"})
  void aDumpWithMoreSidesOrSectorsIsReadAndWrittenAroundThem(
      int kib, int perTrack, int extra, boolean parameters) throws IOException {
    Image image = filled("-f " + kib);
    if (!parameters) {
      image.write(0, new byte[512]);
    }
    byte[] gap = new byte[extra * 512];
    Arrays.fill(gap, (byte) 0xF6);
    ByteArrayOutputStream dump = new ByteArrayOutputStream();
    for (int at = 0; at < kib << 10; at += perTrack * 512) {
      dump.write(image.read(at, perTrack * 512));
      dump.write(gap);
    }
    Files.write(image.path, dump.toByteArray());

    image.put("NEW", Image.random(30_000));

    expectFiles(image);
    assertThat(image.get("NEW")).isEqualTo(Image.random(30_000));
    assertThat(image.faultKinds()).isEmpty();
    for (int at = perTrack * 512; at < dump.size(); at += (perTrack + extra) * 512) {
      assertThat(image.read(at, gap.length)).isEqualTo(gap);
    }
  }

  @Test
  void whereNoLayoutFitsTheRefusalSaysWhatWasSeen() throws IOException {
    Image image = filled("-f 360");
    for (int size : SIZES) {
      image.setNumber(image.slot("F" + size) + 28, 4, 7 * size + 70_000);
    }
    image.write(0, new byte[512]);

    assertThatIOException()
        .isThrownBy(() -> image.list("/"))
        .withMessageContainingAll("media byte FD", "copy at byte 1536", "no layout");
  }

  @Test
  void aBootSectorThatMediaByteAndSizeContradictNeedsAWitnessForTheFiles() throws IOException {
    Image image = blank("image", "-f 720");
    image.put("WHOLE", Image.random(512));
    image.setLength(100 << 10);
    assertThat(image.get("WHOLE")).isEqualTo(Image.random(512));

    image.setNumber(21, 1, 0xF0);

    assertThatIOException().isThrownBy(() -> image.list("/")).withMessageContaining("readAnyway");
    assertThat(image.list("/", "readAnyway", "true")).containsExactly("WHOLE");
  }
}

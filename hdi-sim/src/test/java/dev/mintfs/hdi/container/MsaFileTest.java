package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.filesIn;
import static dev.mintfs.hdi.Samples.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MsaFileTest {
  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void createFloppy() throws IOException {
    file = directory.resolve("disk.msa");
    ImageFile.at(file).create(720 << 10).close();
  }

  private Object identity() throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }

  private byte[] savedSector(long sector) throws IOException {
    try (Disk reader = ImageFile.at(file).readOnly(true).open()) {
      return contents(reader, sector, 1);
    }
  }

  private static String header(Path file) throws IOException {
    return HexFormat.of().formatHex(Files.readAllBytes(file), 0, 10);
  }

  @Test
  void hmsaReadsEveryKindOfTrackThatWeWrite() throws IOException {
    Random random = new Random(1);
    byte[] data = noise(720 << 10, 2);
    for (int track = 1; track < 160; track++) {
      // From no runs to many, so that some tracks code to about their own length.
      for (int run = 0; run < track / 2; run++) {
        int at = track * 4608 + random.nextInt(4608);
        int end = Math.min(data.length, at + 1 + random.nextInt(track < 150 ? 9 : 900));
        Arrays.fill(data, at, end, (byte) (random.nextBoolean() ? 0xE5 : run));
      }
    }
    try (Disk disk = ImageFile.at(file).open()) {
      disk.write(0, ByteBuffer.wrap(data));
    }
    Tool.named("hmsa").run(file);
    assertThat(directory.resolve("disk.st")).hasBinaryContent(data);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFlushSavesOnlyWithSyncAndAForceAlways(boolean sync) throws IOException {
    try (Disk disk = ImageFile.at(file).sync(sync).open()) {
      disk.write(9, ByteBuffer.wrap(noise(512, 1)));
      disk.flush();
      assertThat(savedSector(9)).isEqualTo(sync ? noise(512, 1) : new byte[512]);
      disk.force();
      assertThat(savedSector(9)).isEqualTo(noise(512, 1));
    }
  }

  @Test
  void savingGoesThroughALinkKeepsTheModeAndNeverTouchesTheOldFile() throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw----r--"));
    byte[] before = Files.readAllBytes(file);
    Path old = Files.createLink(directory.resolve("old"), file);
    Path link = Files.createSymbolicLink(directory.resolve("link"), file.getFileName());
    try (Disk disk = ImageFile.at(link).open()) {
      disk.write(9, ByteBuffer.wrap(noise(512, 1)));
    }
    assertThat(link).isSymbolicLink();
    assertThat(savedSector(9)).isEqualTo(noise(512, 1));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw----r--");
    assertThat(old).hasBinaryContent(before);
    assertThat(filesIn(directory)).containsExactly("disk.msa", "link", "old");
  }

  @Test
  void aChangeThatWasUndoneRewritesNothing() throws IOException {
    Object before = identity();
    try (Disk disk = ImageFile.at(file).open()) {
      disk.write(9, ByteBuffer.wrap(noise(512, 1)));
      disk.write(9, ByteBuffer.allocate(512));
    }
    assertThat(identity()).isEqualTo(before);
  }

  @Test
  void aFailedSaveKeepsTheChangesForTheNext() throws IOException {
    Path inner = Files.createDirectory(directory.resolve("inner"));
    file = Files.move(file, inner.resolve("disk.msa"));
    try (Disk disk = ImageFile.at(file).open()) {
      disk.write(9, ByteBuffer.wrap(noise(512, 1)));
      Path away = Files.move(inner, directory.resolve("away"));
      assertThatThrownBy(disk::force).isInstanceOf(NoSuchFileException.class);
      Files.move(away, inner);
    }
    assertThat(savedSector(9)).isEqualTo(noise(512, 1));
  }

  @ParameterizedTest
  @CsvSource({
    "360, 0009, 0000, 4f",
    "800, 000a, 0001, 4f",
    "820, 000a, 0001, 51",
    "1440, 0012, 0001, 4f",
    "180, 0009, 0000, 27"
  })
  void aBlankFloppyGetsTheUsualGeometry(int kib, String perTrack, String sides, String last)
      throws IOException {
    ImageFile.at(file).replace(true).create(kib * 1024L).close();
    assertThat(header(file)).isEqualTo("0e0f" + perTrack + sides + "000000" + last);
  }

  @Test
  void theHeaderFollowsANewBootSector() throws IOException {
    Path volume = directory.resolve("pc360");
    Tool.named("mkfs.fat").run("-C", volume, 360).orFail();
    try (Disk disk = ImageFile.at(file).replace(true).create(360 << 10)) {
      disk.write(0, ByteBuffer.wrap(Files.readAllBytes(volume)));
    }
    assertThat(header(file)).isEqualTo("0e0f" + "0009" + "0001" + "0000" + "0027");
  }

  @Test
  void aCutFileIsReadOnlyAndFailsOnlyWhereTracksAreMissing() throws IOException {
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 10 + 5 * 6 + 3));
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.isReadOnly()).isTrue();
      assertThat(image.readOnlyReason().orElseThrow()).contains("track 2, side 1");
      assertThat(contents(image, 0, 45)).containsOnly(0);
      assertThatThrownBy(() -> contents(image, 44, 2)).hasMessageContaining("track 2, side 1");
    }
  }

  @Test
  void anOverlongRunIsClipped() throws IOException {
    Files.write(
        file, HexFormat.of().parseHex("0e0f0001000100000000" + "0004e541ffff" + "0004e5420200"));
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(new String(contents(disk), ISO_8859_1))
          .isEqualTo("A".repeat(512) + "B".repeat(512));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0004e5410200 0004e5420200, \\0AB, true",
    "0004e5410200 0004e5420200 0004e5430200, ABC, false"
  })
  void aLaterFirstTrackKeepsItsPlaceUnlessAllTracksAreThere(
      String tracks, String letters, boolean readOnly) throws IOException {
    Files.write(file, HexFormat.of().parseHex("0e0f0001000000010002" + tracks.replace(" ", "")));
    try (Disk disk = ImageFile.at(file).open()) {
      byte[] bytes = contents(disk);
      assertThat(new byte[] {bytes[0], bytes[512], bytes[1024]})
          .isEqualTo(letters.translateEscapes().getBytes(ISO_8859_1));
      assertThat(disk.isReadOnly()).isEqualTo(readOnly);
    }
  }

  @Test
  void aVolumeThatBeginsOnALaterTrackIsTheDisk() throws IOException {
    Path volume = directory.resolve("volume");
    Tool.named("mkfs.fat").run("-C", volume, 720).orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      disk.write(0, ByteBuffer.wrap(Files.readAllBytes(volume)));
    }
    Files.write(file, ByteBuffer.wrap(Files.readAllBytes(file)).putInt(6, 0x20051).array());
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(volume).hasBinaryContent(contents(disk));
    }
  }
}

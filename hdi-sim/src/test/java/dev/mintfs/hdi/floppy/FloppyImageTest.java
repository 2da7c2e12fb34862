package dev.mintfs.hdi.floppy;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static dev.mintfs.testing.Recording.dim;
import static dev.mintfs.testing.Recording.volume;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForeignFormats;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.Samples;
import dev.mintfs.testing.Recording;
import dev.mintfs.testing.Recording.Found;
import dev.mintfs.testing.Recording.State;
import dev.mintfs.testing.Recording.Track;
import dev.mintfs.testing.Tool;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FloppyImageTest {
  @TempDir Path directory;

  private ImageFile open(byte[] file) throws IOException {
    return ImageFile.at(Files.write(directory.resolve("file"), file)).open();
  }

  private static byte[] encode(Recording recording, String format) {
    return format.equals("STX") ? recording.stx() : recording.imd();
  }

  /** Checks the size and all readable sectors, and returns the others. */
  private List<Integer> badSectors(byte[] file, byte[] disk) throws IOException {
    List<Integer> bad = new ArrayList<>();
    try (Disk image = open(file)) {
      assertThat(image.sizeInBytes()).isEqualTo(disk.length);
      assertThat(image.isReadOnly()).isTrue();
      for (int sector = 0; sector < image.sectors(); sector++) {
        try {
          assertThat(contents(image, sector, 1))
              .isEqualTo(Arrays.copyOfRange(disk, sector * 512, sector * 512 + 512));
        } catch (XhdiException e) {
          assertThat(e.error()).isEqualTo(XhdiError.READ_ERROR);
          bad.add(sector);
        }
      }
    }
    return bad;
  }

  private Path libdsk(byte[] disk, String geometry, String type) throws IOException {
    Path raw = Files.write(directory.resolve("raw"), disk);
    Path out = directory.resolve("out");
    Tool.named("dsktrans")
        .run("-itype", "raw", "-otype", type, "-format", geometry, raw, out)
        .orFail();
    return out;
  }

  @ParameterizedTest
  @CsvSource({"ibm360, 360", "cpcdata, 180", "acorn800, 800", "bbc100, 100"})
  void readsTheImdFilesOfLibdskWithAnySectorSizeAndNumbering(String geometry, int kib)
      throws IOException {
    byte[] disk = Arrays.copyOf(noise(90_000, 1), kib << 10);
    try (ImageFile image = ImageFile.at(libdsk(disk, geometry, "imd")).open()) {
      assertThat(image.container()).isEqualTo(Container.IMD);
      assertThat(contents(image)).isEqualTo(disk);
    }
  }

  @Test
  void theTelediskFileOfLibdskIsNamed() throws IOException {
    try (Disk image = ImageFile.at(libdsk(noise(160 << 10, 1), "ibm160", "tele")).open()) {
      assertThat(ForeignFormats.identify(image)).hasValue("Teledisk floppy image");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"STX", "IMD"})
  void badAndProtectedSectorsAreErrorsAndTheRestIsRead(String format) throws IOException {
    byte[] disk = volume(4, 2, 9);
    Recording recording = new Recording(disk, 2, 9);
    recording.mark(1, 1, State.BAD);
    recording.mark(1, 2, State.DELETED);
    recording.mark(1, 3, State.FUZZY);
    recording.mark(1, 4, State.SLOW);
    recording.mark(1, 5, State.UNREAD);
    List<Found> sectors = recording.tracks.get(2).sectors();
    sectors.removeIf(sector -> sector.number() <= 3);
    sectors.add(sectors.get(0));
    sectors.add(new Found(1, 2, new byte[1024], State.GOOD));
    sectors.add(new Found(7, 3, new byte[512], State.GOOD));
    sectors.add(new Found(1, 4, new byte[512], State.GOOD));
    sectors.add(new Found(1, 0xF7, new byte[512], State.BAD));
    recording.tracks.remove(7);
    assertThat(badSectors(encode(recording, format), disk))
        .containsExactly(9, 11, 13, 18, 19, 20, 21, 63, 64, 65, 66, 67, 68, 69, 70, 71);
    try (Disk image = open(encode(recording, format))) {
      assertThatThrownBy(() -> contents(image))
          .hasMessage(format + " image: track 0, side 1, sector 1 was read with a wrong checksum");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"STX", "IMD"})
  void theBootSectorSaysWhichSidesAndSectorsCount(String format) throws IOException {
    byte[] disk = volume(4, 1, 9);
    Recording recording = new Recording(disk, 1, 9);
    for (int cylinder = 0; cylinder < 5; cylinder++) {
      Found extra = new Found(cylinder, 10, new byte[512], State.GOOD);
      if (cylinder < 4) {
        recording.tracks.get(cylinder).sectors().add(extra);
      }
      recording.tracks.add(new Track(cylinder, 1, List.of(extra)));
    }
    assertThat(badSectors(encode(recording, format), disk)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"STX", "IMD"})
  void aSideThatWasNotRecordedIsMissing(String format) throws IOException {
    byte[] disk = volume(2, 2, 2);
    Recording recording = new Recording(disk, 2, 2);
    recording.tracks.removeIf(track -> track.side() == 1);
    assertThat(badSectors(encode(recording, format), disk)).containsExactly(2, 3, 6, 7);
  }

  @Test
  void aVolumeThatFillsTheFloppyMayStateAnyGeometry() throws IOException {
    byte[] disk = volume(2, 2, 18);
    assertThat(badSectors(new Recording(disk, 2, 9).imd(), disk)).isEmpty();
  }

  @Test
  void anImdFileMayBePaddedButNotHuge() throws IOException {
    byte[] disk = volume(2, 1, 9);
    byte[] file = new Recording(disk, 1, 9).imd();
    byte[] padded = Arrays.copyOf(file, file.length + 99);
    Arrays.fill(padded, file.length, padded.length, (byte) 0x1A);
    assertThat(badSectors(padded, disk)).isEmpty();
    Path huge = Samples.blankFile(directory.resolve("huge"), 17 << 20);
    Files.write(huge, file, StandardOpenOption.WRITE);
    assertThatThrownBy(() -> ImageFile.at(huge).open()).hasMessageContaining("limit of 16 MiB");
  }

  @Test
  void aDimIsReadAsFarAsItGoesAndStillOpensAtItsOffset() throws IOException {
    byte[] disk = volume(2, 2, 9);
    byte[] file = dim(disk, 2, 2, 9, false);
    assertThat(badSectors(Arrays.copyOf(file, file.length - 600), disk)).containsExactly(34, 35);
    assertThat(badSectors(file, disk)).isEmpty();
    try (ImageFile image = ImageFile.at(directory.resolve("file")).offset(32).open()) {
      assertThat(image.isReadOnly()).isFalse();
      assertThat(contents(image)).isEqualTo(disk);
    }
  }

  @Test
  void theUsedClustersOfADimGoWhereTheFatSays() throws IOException {
    byte[] disk = volume(2, 1, 9);
    // The data starts at sector 3. Clusters 2 and 5 are a file, and 4 is bad.
    Arrays.fill(disk, 512, 1024, (byte) 0);
    ByteBuffer.wrap(disk).put(512, new byte[] {-7, -1, -1, 5, 0, 0, -9, -1, -1});
    Arrays.fill(disk, 4 * 512, 6 * 512, (byte) 0);
    Arrays.fill(disk, 7 * 512, disk.length, (byte) 0);
    byte[] used = ByteBuffer.allocate(5 * 512).put(disk, 0, 2048).put(disk, 3072, 512).array();
    assertThat(badSectors(dim(used, 2, 1, 9, true), disk)).isEmpty();
    for (int sectors : new int[] {4, 6}) {
      assertThatThrownBy(() -> open(dim(Arrays.copyOf(used, sectors * 512), 2, 1, 9, true)))
          .hasMessageContaining("does not match its FAT");
    }
  }

  @Test
  void aRawImageMayStartLikeADim() throws IOException {
    byte[] disk = volume(2, 1, 9);
    ByteBuffer.wrap(disk).put(0, new byte[] {'B', 'B', 0, 0, 0, 0, 0, 0, 9, 0, 0});
    try (ImageFile image = open(disk)) {
      assertThat(image.container()).isEqualTo(Container.RAW);
    }
  }
}

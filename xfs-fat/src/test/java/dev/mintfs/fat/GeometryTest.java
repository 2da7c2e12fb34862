package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Boot sectors that the volume contradicts. The volumes are those of mkfs.fat and mtools. */
class GeometryTest {
  @TempDir Path directory;
  private final List<String> files = new ArrayList<>();

  private Image filled(int kib, boolean directories, String options) throws IOException {
    Image image = Image.mkfs(directory, kib, options.split(" ", -1));
    Path tree = Files.createDirectory(directory.resolve("tree"));
    for (int i = 0; i < 9; i++) {
      String name = (directories && i % 3 > 0 ? "D" + i % 3 + "/" : "") + "F" + i;
      Files.createDirectories(tree.resolve(name).getParent());
      Files.write(tree.resolve(name), content(i));
      files.add(name);
    }
    try (Stream<Path> tops = Files.list(tree)) {
      for (Path top : tops.sorted().toList()) {
        Host.mtools("mcopy", image.path, "-s", top, "::");
      }
    }
    return image;
  }

  private static byte[] content(int number) {
    return Image.random(number == 8 ? 150_000 : 300 + number * 1700);
  }

  private void expectFiles(MintImage image, String when) throws IOException {
    try (MintFileSystem fs = image.open()) {
      for (int i = 0; i < files.size(); i++) {
        assertThat(Arrays.mismatch(Files.readAllBytes(fs.getPath(files.get(i))), content(i)))
            .as(when)
            .isEqualTo(-1);
      }
    } catch (IOException e) {
      throw new AssertionError(when, e);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "360, true, -F12",
    "360, false, -F12",
    "400, true, -F12 -f1 -s1",
    "2200, true, -F16 -s1",
    "33300, true, -F32 -s1",
    "33300, true, -F32 -s1 -b0"
  })
  void noWrongBitInTheParametersCostsAFile(int kib, boolean directories, String options)
      throws IOException {
    MemoryDisk sound = MemoryDisk.of(Files.readAllBytes(filled(kib, directories, options).path));
    int step = Boolean.getBoolean("mintfs.long") ? 1 : kib < 1000 ? 3 : 8;
    for (int bit = 11 * 8; bit < (options.contains("32") ? 52 : 24) * 8; bit += step) {
      MemoryDisk disk = sound.snapshot();
      ByteBuffer boot = ByteBuffer.allocate(512);
      disk.read(0, boot);
      disk.write(0, boot.put(bit / 8, (byte) (boot.get(bit / 8) ^ 1 << bit % 8)).flip());
      MintImage image = MintImage.on(disk).drivers(new FatXfs());
      String when = "bit " + bit % 8 + " of byte " + bit / 8;

      expectFiles(image, "reading with " + when);
      try (MintFileSystem fs = image.open()) {
        Files.write(fs.getPath("NEW"), Image.random(9000));
      } catch (IOException e) {
        assertThat(e).as(when).hasMessageContaining("check --repair");
      }
      assertThat(image.repair())
          .as(when)
          .allMatch(f -> f.repaired() || f.kind().equals("truncated-volume"));
      expectFiles(image, "repairing with " + when);
    }
  }

  @ParameterizedTest
  @CsvSource({"13, 1, 8", "14, 2, 6", "17, 2, 64", "22, 2, 7"})
  void aWrongFieldIsCorrected(int offset, int length, int value) throws IOException {
    Image image = filled(720, true, "-F12");
    byte[] sound = Files.readAllBytes(image.path);
    image.setNumber(offset, length, value);

    assertThat(image.with().repair()).extracting(Fault::kind).containsExactly("boot-sector");

    assertThat(image.path).hasBinaryContent(sound);
  }

  @ParameterizedTest
  @CsvSource({"1, 17, 2, 232", "1, 17, 2, 192", "12, 17, 2, 112", "12, 13, 1, 2"})
  void withoutDirectoriesTheEndsOfFilesAreTheWitness(int count, int offset, int length, int value)
      throws IOException {
    Image image = withSmallFiles(count, "");
    byte[] sound = Files.readAllBytes(image.path);
    image.setNumber(offset, length, value);

    assertThat(image.with().repair()).extracting(Fault::kind).containsExactly("boot-sector");

    assertThat(image.path).hasBinaryContent(sound);
  }

  @ParameterizedTest
  @CsvSource({"'', -f2", "'', -f1", "D/, -f1"})
  void noWrongBitInAnEntryIsBlamedOnTheBootSector(String parent, String tables) throws IOException {
    Image image = withSmallFiles(20, parent, tables);
    MemoryDisk sound = MemoryDisk.of(Files.readAllBytes(image.path));
    for (int bit = 0; bit < 32 * 8; bit += bit == 12 * 8 ? 14 * 8 : bit < 11 * 8 ? 8 : 1) {
      MemoryDisk disk = sound.snapshot();
      ByteBuffer root = ByteBuffer.allocate(512);
      disk.read(image.root() / 512, root);
      disk.write(
          image.root() / 512, root.put(bit / 8, (byte) (root.get(bit / 8) ^ 1 << bit % 8)).flip());

      assertThat(MintImage.on(disk).check())
          .as("bit " + bit)
          .extracting(Fault::kind)
          .doesNotContain("boot-sector", "geometry");
    }
  }

  @Test
  void aCopyOfTheRootInATableIsNotTakenForTheRoot() throws IOException {
    Image image = withSmallFiles(9, "");
    image.write(image.table(1), image.read(image.root(), 512));
    assertThat(image.faultKinds()).containsExactly("fat-copies");
  }

  @Test
  void theSearchForALayoutDoesNotUseUpTheCheckBeforeWriting() throws IOException {
    Image image = withSmallFiles(12, "");
    image.put("LARGE", Image.random(1_400_000));
    image.setNumber(image.root() + 26, 2, 100);
    assertThatIOException()
        .isThrownBy(() -> image.put("NEW", new byte[1]))
        .withMessageContaining("check --repair");
  }

  private Image withSmallFiles(int count, String parent, String... options) throws IOException {
    Image image = Image.mkfs(directory, 1440, options);
    image.use(
        fs -> {
          Files.createDirectories(fs.getPath("/" + parent));
          for (int i = 0; i < count; i++) {
            Files.writeString(fs.getPath(parent + "F" + i), "x".repeat(100 + 17 * i));
          }
        });
    return image;
  }

  @Test
  void twoWrongFieldsAreCorrectedWhereTwoTablesShowTheLayout() throws IOException {
    Image image = filled(720, true, "-F12");
    byte[] sound = image.read(11, 13);
    image.setNumber(13, 1, 8);
    image.setNumber(17, 2, 320);
    expectFiles(image.with(), "before the repair");

    assertThat(image.with().repair()).extracting(Fault::kind).containsExactly("boot-sector");

    assertThat(image.read(11, 13)).isEqualTo(sound);
  }

  @Test
  void withOneTableTwoWrongFieldsAreLeftAlone() throws IOException {
    Image image = filled(720, true, "-F12 -f1");
    image.setNumber(13, 1, 8);
    image.setNumber(17, 2, 320);
    expectUntouched(image, "geometry");
  }

  @ParameterizedTest
  @CsvSource({"0, boot-sector", "6, backup-boot-sector"})
  void eitherFat32BootSectorRestoresTheOther(int sector, String kind) throws IOException {
    Image image = filled(34000, true, "-F32 -s1");
    byte[] sound = Files.readAllBytes(image.path);
    image.write(sector * 512L, new byte[512]);
    expectFiles(image.with(), "before the repair");

    assertThat(image.with().repair()).extracting(Fault::kind).containsExactly(kind);

    assertThat(Arrays.mismatch(Files.readAllBytes(image.path), sound)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 18})
  void aBootSectorBeforeAnArchiveOrALoadersTracksIsNoVolume(int firstSector) throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.write(512, new byte[17 * 512]);
    image.write(firstSector * 512L, Image.random(300_000));

    assertThatIOException().isThrownBy(() -> image.list("/")).withMessageContaining("no FAT");
    expectUntouched(image, "no-fat");
  }

  @Test
  void aBlankAtariFloppyNeedsNoHeaderInItsTables() throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.write(512, new byte[17 * 512]);

    image.create("NEW");

    assertThat(image.faultKinds()).isEmpty();
  }

  private static void expectUntouched(Image image, String kind) throws IOException {
    byte[] before = Files.readAllBytes(image.path);
    assertThatIOException().isThrownBy(() -> image.put("NEW", Image.random(9000)));
    assertThat(image.with().allowLoss(true).repair())
        .extracting(Fault::kind)
        .containsExactly(kind, "repair-refused");
    assertThat(image.path).hasBinaryContent(before);
  }
}

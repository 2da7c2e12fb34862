package dev.mintfs.fat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a repair and a write keep of a damaged or a foreign volume. */
class SalvageTest {
  @TempDir Path directory;

  private Image withDirectoryOf(int files, String... options) throws IOException {
    Image image =
        Image.mkfs(
            directory,
            4400,
            Stream.concat(Stream.of("-F16", "-s1"), Stream.of(options)).toArray(String[]::new));
    image.create(IntStream.range(0, files).mapToObj(i -> "DIR/F" + i).toArray(String[]::new));
    return image;
  }

  private static void repair(Image image) throws IOException {
    assertThat(image.with().repair()).isNotEmpty().allMatch(Fault::repaired);
    assertThat(image.with().check()).isEmpty();
    Host.fsck(image.path);
  }

  @ParameterizedTest
  @CsvSource({"F0, 0", "F0, 246", "F0, -1", "F14, 0", "F14, 246", "F14, 255", "F14, -1"})
  void theNamesBehindASpoiltClusterOfADirectoryStay(String spoilt, int filler) throws IOException {
    Image image = withDirectoryOf(60);
    byte[] junk = Image.random(512);
    if (filler >= 0) {
      Arrays.fill(junk, (byte) filler);
    }
    image.write(image.slot(spoilt + " ") & -512, junk);
    assertThatIOException()
        .isThrownBy(() -> image.put("NEW", junk))
        .withMessageContaining("check --repair");

    repair(image);

    assertThat(image.list("DIR")).hasSize(spoilt.equals("F0") ? 46 : 44);
    assertThat(image.get("DIR/F59")).asString().isEqualTo("DIR/F59");
  }

  @Test
  void theNamesBehindABreakInADirectorysChainComeBack() throws IOException {
    Image image = withDirectoryOf(40);
    image.link(image.firstCluster("DIR"), 0xFFFF);

    repair(image);

    assertThat(image.get("FOUND.000/DIR0000.CHK/F39")).asString().isEqualTo("DIR/F39");
  }

  @Test
  void withAFullRootLostFilesGoToAnotherDirectory() throws IOException {
    Image image = withDirectoryOf(3, "-a", "-r16");
    image.create(IntStream.range(0, 15).mapToObj(i -> "R" + i).toArray(String[]::new));
    image.setNumber(image.slot("F1 "), 1, 0xE5);

    repair(image);

    assertThat(image.get("DIR/FOUND.000/FILE0000.CHK")).asString().startsWith("DIR/F1");
  }

  @Test
  void whatNoDirectoryHasRoomForIsNotFreed() throws IOException {
    Image image = withDirectoryOf(0, "-a", "-r16");
    image.create(IntStream.range(0, 16).mapToObj(i -> "R" + i).toArray(String[]::new));
    image.link(100, 0xFFFF);
    image.setText(image.cluster(100), "precious");

    assertThat(image.with().repair()).singleElement().matches(fault -> !fault.repaired());
    image.use(fs -> Files.delete(fs.getPath("R3")));
    repair(image);

    assertThat(image.get("FOUND.000/FILE0000.CHK")).asString().startsWith("precious");
  }

  @Test
  void aFileMarkedAsADirectoryIsAFileAgain() throws IOException {
    Image image = withDirectoryOf(0);
    image.put("FILE", Image.random(3000));
    image.setNumber(image.slot("FILE") + 11, 1, 0x30);

    repair(image);

    assertThat(image.get("FILE")).isEqualTo(Image.random(3000));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void filesAreReadByTheSoundTableAndOnlyABadFirstOneStopsAWrite(int spoilt) throws IOException {
    Image image = withDirectoryOf(0);
    image.put("FILE", Image.random(3000));
    image.write(image.table(spoilt), new byte[512]);

    assertThat(image.get("FILE")).isEqualTo(Image.random(3000));
    if (spoilt == 0) {
      assertThatIOException()
          .isThrownBy(() -> image.create("D/NEW"))
          .withMessageContaining("differs from FAT 2");
    } else {
      image.create("NEW");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aBlankTableDoesNotWinBesideABlankRoot(int blank) throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.create("DIR/ONE", "DIR/TWO");
    image.write(image.table(blank), new byte[512]);
    image.write(image.root(), new byte[512]);

    image.with().repair();

    assertThat(image.get("FOUND.000/DIR0000.CHK/TWO")).asString().isEqualTo("DIR/TWO");
  }

  @Test
  void aDirtyVolumeThatLeaksIsWrittenUnlessAFileHasTwoNames() throws IOException {
    Image image = withDirectoryOf(1);
    image.setNumber(37, 1, 1);
    image.link(100, 0xFFFF);
    image.put("OLD", Image.random(3000));

    image.write(image.slot("OLD") + 32, image.read(image.slot("OLD"), 32));
    image.setText(image.slot("OLD") + 32, "NEW");

    assertThatIOException()
        .isThrownBy(() -> image.use(fs -> Files.delete(fs.getPath("OLD"))))
        .withMessageContaining("shares cluster");
  }

  @ParameterizedTest
  @CsvSource({"IBM866, СОН, ТОН", "Shift_JIS, 表, ポ"})
  void namesAndLabelsInACodePageThatWeWereNotToldAreNoFault(
      String codePage, String one, String other) throws IOException {
    Image image = withDirectoryOf(0);
    List<String> names = List.of(one, other, one);
    for (int slot = 0; slot < names.size(); slot++) {
      image.setText(image.root() + slot * 32L, " ".repeat(11) + (slot == 2 ? "\b" : " "));
      image.write(image.root() + slot * 32L, names.get(slot).getBytes(Charset.forName(codePage)));
    }
    image.write(43, image.read(image.root() + 64, 11));

    assertThat(image.faultKinds()).isEmpty();
    assertThat(image.list("/")).hasSize(2);
  }

  @Test
  void aSamplersOwnBytesInAnEntryAreNoFault() throws IOException {
    Image image = withDirectoryOf(0);
    image.write(image.root(), "KICK_BIGSND 2       ".getBytes(ISO_8859_1));
    assertThat(image.faultKinds()).isEmpty();
  }

  @Test
  void aLabelThatIsGoneFromTheRootStaysGone() throws IOException {
    Image image = withDirectoryOf(0, "-nOLD");
    image.setNumber(image.root(), 1, 0xE5);
    image.use(fs -> assertThat(fs.label()).isEmpty());

    repair(image);

    assertThat(image.text(43, 11)).isEqualTo("NO NAME    ");
  }

  @Test
  void aMovedDirectoryGetsItsNewParentWhereverItsDotsStand() throws IOException {
    Image image = withDirectoryOf(0);
    image.use(fs -> Files.createDirectory(fs.getPath("A")));
    image.use(fs -> Files.createDirectory(fs.getPath("B")));
    image.write(image.cluster(2) + 96, image.read(image.cluster(2) + 32, 32));
    image.write(image.cluster(2) + 32, image.read(image.cluster(2), 32));
    image.setNumber(image.cluster(2), 1, 0xE5);
    image.setNumber(image.cluster(2) + 64, 1, 0xE5);

    image.use(fs -> Files.move(fs.getPath("A"), fs.getPath("B/A")));

    assertThat(image.number(image.cluster(2) + 96 + 26, 2)).isEqualTo(image.firstCluster("B  "));
  }
}

package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damages a volume with file A in clusters 2 to 6, B in 7 to 14, and a directory from 15. */
class RepairTest {
  private static final byte[] A = Image.random(5 * 512 - 12);
  private static final byte[] B = Image.random(8 * 512);
  private static final String NESTED = "DIR/SUB/A long name.txt";

  @TempDir Path directory;
  private Image image;

  @BeforeEach
  void makeVolume() throws IOException {
    image = Image.mkfs(directory, 2200, "-F16", "-s1");
    image.put("A", A);
    image.put("B", B);
    image.create(NESTED);
  }

  /** Requires these faults, that checking changes nothing, and that one repair mends them all. */
  private void repair(String... kinds) throws IOException {
    byte[] before = Files.readAllBytes(image.path);
    assertThat(image.faultKinds()).containsExactlyInAnyOrder(kinds);
    assertThat(Arrays.mismatch(Files.readAllBytes(image.path), before)).isEqualTo(-1);

    assertThat(image.with().repair()).isNotEmpty().allMatch(Fault::repaired);

    assertThat(image.with().check()).isEmpty();
    Host.fsck(image.path);
  }

  @Test
  void aLabelWithForbiddenCharactersIsMendedInBothPlaces() throws IOException {
    image.use(fs -> fs.setLabel("ABCD"));
    image.setNumber(image.root() + 3 * 32 + 1, 2, '*' << 8 | 7);

    repair("label");

    image.use(fs -> assertThat(fs.label()).isEqualTo("A__D"));
  }

  @Test
  void bitsAboveAFat32ClusterNumberAreCleared(@TempDir Path other) throws IOException {
    image = Image.mkfs(other, 200, "-F32", "-s1");
    image.put("A", A);
    image.setNumber(image.root() + 21, 1, 0x30);

    repair("broken-chain");

    assertThat(image.get("A")).isEqualTo(A);
  }

  @ParameterizedTest
  @CsvSource({
    "3, looping-chain",
    "60000, broken-chain",
    "1, broken-chain",
    "999, broken-chain",
    "65535, wrong-size"
  })
  void aFileKeepsWhatComesBeforeABadLinkAndTheRestIsSaved(int link, String kind)
      throws IOException {
    image.link(4, link);

    repair(kind, "lost-clusters");

    assertThat(image.get("A")).isEqualTo(Arrays.copyOf(A, 3 * 512));
    assertThat(image.get("FOUND.000/FILE0000.CHK"))
        .startsWith(Arrays.copyOfRange(A, 3 * 512, A.length));
  }

  @Test
  void aLastClusterThatIsMarkedFreeIsKept() throws IOException {
    image.link(6, 0);

    repair("broken-chain");

    assertThat(image.get("A")).isEqualTo(A);
  }

  @Test
  void aChainThatStraysIntoAnotherLeavesThatWhole() throws IOException {
    image.link(3, 9);

    repair("chain-too-long", "shared-clusters", "lost-clusters");

    assertThat(image.get("B")).isEqualTo(B);
    assertThat(image.get("A")).hasSameSizeAs(A).startsWith(Arrays.copyOf(A, 1024));
    assertThat(image.list("FOUND.000")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSecondNameOfAFileGetsACopyOrGoesIfThereIsNoRoom(boolean full) throws IOException {
    if (full) {
      image.use(fs -> Files.write(fs.getPath("DIR/REST"), new byte[(int) fs.space().freeBytes()]));
    }
    image.write(image.root() + 3 * 32, image.read(image.slot("B  "), 32));
    image.setText(image.root() + 3 * 32, "C");

    repair("shared-clusters");

    assertThat(image.list("/")).hasSize(full ? 3 : 4);
    assertThat(image.get(full ? "B" : "C")).isEqualTo(B);
  }

  @Test
  void aDirectoryThatStraysIntoAFileLeavesThatWhole() throws IOException {
    image.link(15, 8);

    repair("broken-chain");

    assertThat(image.get("B")).isEqualTo(B);
    assertThat(image.get(NESTED)).asString().isEqualTo(NESTED);
  }

  @ParameterizedTest
  @CsvSource({"0, bad-directory", "8, bad-directory", "60000, bad-directory"})
  void aLostDirectoryComesBackWithItsTree(int cluster, String kind) throws IOException {
    image.setNumber(image.slot("DIR") + 26, 2, cluster);

    repair(kind, "lost-clusters");

    assertThat(image.get("FOUND.000/DIR0000.CHK/SUB/A long name.txt")).asString().isEqualTo(NESTED);
    assertThat(image.get("B")).isEqualTo(B);
  }

  @Test
  void aCycleOfDirectoriesIsOpened() throws IOException {
    image.setNumber(image.slot("SUB") + 26, 2, 15);

    repair("shared-clusters", "lost-clusters");

    assertThat(image.list("FOUND.000/DIR0000.CHK")).containsExactly("A long name.txt");
  }

  @Test
  void lostClustersThatHoldNothingAreFreedAndARingIsSaved() throws IOException {
    image.link(100, 0xFFFF);
    image.link(200, 201);
    image.link(201, 200);
    image.setText(image.cluster(201), "precious");
    image.link(300, 0xFFF7);

    repair("lost-clusters");

    assertThat(image.list("FOUND.000")).hasSize(1);
    assertThat(image.get("FOUND.000/FILE0000.CHK")).asString().hasSize(1024).contains("precious");
    assertThat(image.number(image.table(0) + 2 * 300, 2)).isEqualTo(0xFFF7);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void theSoundTableReplacesTheDamagedOne(int damaged) throws IOException {
    image.write(image.table(damaged), new byte[512]);

    repair("fat-copies");

    assertThat(image.get("A")).isEqualTo(A);
  }

  @Test
  void namesBehindAZeroedSlotComeBack() throws IOException {
    image.write(image.root(), new byte[32]);

    repair("entries-after-end", "lost-clusters");

    assertThat(image.list("/")).containsExactlyInAnyOrder("B", "DIR", "FOUND.000");
    assertThat(image.get(NESTED)).asString().isEqualTo(NESTED);
    assertThat(image.get("FOUND.000/FILE0000.CHK")).startsWith(A);
  }

  @Test
  void aStaleEntryAfterTheEndIsCleared() throws IOException {
    image.write(image.root() + 9 * 32, image.read(image.root(), 32));

    repair("entries-after-end");

    assertThat(image.list("/")).containsExactly("A", "B", "DIR");
  }

  @Test
  void dotEntriesAreCorrectedAndMadeAnew() throws IOException {
    image.setNumber(image.cluster(16) + 32 + 26, 2, 0);
    image.write(image.cluster(15), image.read(image.slot("SUB"), 32));
    image.setNumber(image.cluster(15) + 64, 1, 0xE5);
    image.setNumber(image.slot("DIR") + 28, 4, 512);

    repair("dot-entries", "bad-directory");

    assertThat(image.get(NESTED)).asString().isEqualTo(NESTED);
  }

  @Test
  void equalLongNamesAreToldApartAndStraySlotsGo() throws IOException {
    image.create("1 same name", "2 same name", "3 stray name");
    image.setText(image.slot("2SAMEN~1") - 32 + 1, "1");
    image.setText(image.slot("3STRAY~1"), "PLAIN   ");

    repair("duplicate-name", "stray-long-name");

    assertThat(image.get("1 same name")).asString().isEqualTo("1 same name");
    assertThat(image.get("1 same name~6")).asString().isEqualTo("2 same name");
  }

  @ParameterizedTest
  @CsvSource({"1000, free-count", "512, info-sector"})
  void theInfoSectorIsWrittenAnew(int offset, String kind) throws IOException {
    image = new Image(Host.mkfs(directory.resolve("fat32"), 1024, "-F32"));
    image.setNumber(offset, 4, 7);

    repair(kind);
  }
}

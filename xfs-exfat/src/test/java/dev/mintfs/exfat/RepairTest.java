package dev.mintfs.exfat;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_REPAIR;
import static dev.mintfs.xfs.Fault.Severity.BLOCKS_WRITING;
import static dev.mintfs.xfs.Fault.Severity.HARMLESS;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault is found and graded, and its repair leaves every file and fsck.exfat content. */
class RepairTest {
  @TempDir Path directory;
  private Image image;
  private Map<String, String> files;

  @BeforeEach
  void fill() throws IOException {
    image = Image.format(directory.resolve("image"), 1 << 20, "clusterSize", "1024");
    image.put("/chained", Image.random(2048));
    image.put("/plain", Image.random(3000));
    image.put("/chained", Image.random(1500));
    image.put("/outer/inner/deep", Image.random(700));
    image.put("/outer/first", Image.random(800));
    files = Image.hashes(image.with());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3, 11})
  void theBootRegionIsReadFromItsBackupAndRestored(int sector) throws IOException {
    byte[] region = image.read(0, 12 * 512);
    image.write(sector * 512L, Image.random(512));
    assertThat(Image.hashes(image.with())).isEqualTo(files);
    repair(BLOCKS_WRITING, "boot-region");
    assertThat(image.read(0, 12 * 512)).isEqualTo(region);
  }

  @Test
  void theBackupIsRewritten() throws IOException {
    image.write(12 * 512, new byte[512]);
    repair(HARMLESS, "backup-boot-region");
  }

  @Test
  void aGeometryWithoutAWitnessIsNotRepaired() throws IOException {
    image.write(12 * 512, new byte[512]);
    image.set(88, 4, image.number(88, 4) - 2);
    byte[] before = Files.readAllBytes(image.path());
    assertThat(image.with().repair(progress -> {}).stored()).isFalse();
    assertThat(image.with().check()).anyMatch(fault -> fault.severity() == BLOCKS_REPAIR);
    assertThat(image.path()).hasBinaryContent(before);
  }

  @Test
  void theDirtyFlagIsCleared() throws IOException {
    image.set(106, 1, 2);
    repair(HARMLESS, "dirty");
  }

  @Test
  void aVolumeThatRefusesWritesStillHasARoot() throws IOException {
    image.write(image.cluster(2), new byte[512]);
    try (MintFileSystem fs = image.with().open()) {
      assertThat(Files.createDirectories(fs.getPath("/"))).isDirectory();
      assertThatThrownBy(() -> Files.createDirectories(fs.getPath("/new")))
          .hasMessageContaining("damaged");
    }
  }

  @Test
  void aWipedBitmapIsRebuilt() throws IOException {
    image.write(image.cluster(2), new byte[512]);
    repair(BLOCKS_WRITING, "unmarked-clusters");
  }

  @Test
  void lostDataIsSavedBlankClustersAreFreedAndBadOnesStay() throws IOException {
    image.write(image.cluster(100), Image.random(2048));
    for (int cluster : new int[] {100, 101, 200, 300}) {
      image.mark(cluster, true);
    }
    image.set(image.fatEntry(300), 4, 0xFFFFFFF7L);
    files.put("/FOUND.000/FILE0000.CHK", Image.hash(Image.random(2048)));
    repair(HARMLESS, "lost-clusters");
    assertThat(image.number(image.cluster(2) + 198 / 8, 1)).isZero();
    assertThat(image.number(image.cluster(2) + 298 / 8, 1)).isNotZero();
  }

  @Test
  void withoutRoomForANameLostDataStaysUnlessACutHasLeakedIt() throws IOException {
    image = Image.format(directory.resolve("full"), 1 << 20, "clusterSize", "512");
    image.mark(100, true);
    image.write(image.cluster(100), Image.random(512));
    try (MintFileSystem fs = image.with().open()) {
      Files.write(fs.getPath("/ballast"), new byte[(int) fs.space().freeBytes()]);
      for (int i = 0; i < 3; i++) {
        Files.createFile(fs.getPath("/" + i));
      }
    }
    files = Image.hashes(image.with());
    assertThat(image.with().repair()).singleElement().matches(fault -> !fault.repaired());
    image.set(106, 1, 2);
    repair(HARMLESS, "lost-clusters", "dirty");
  }

  @Test
  void aLostDirectoryComesBackWithItsTree() throws IOException {
    image.write(image.entry("outer"), new byte[96]);
    files.put("/FOUND.000/DIR0000.CHK/inner/deep", files.remove("/outer/inner/deep"));
    files.put("/FOUND.000/DIR0000.CHK/first", files.remove("/outer/first"));
    repair(BLOCKS_WRITING, "lost-clusters");
  }

  @Test
  void theRootsTablesAreFoundWithoutTheirEntries() throws IOException {
    image.write(image.root(), new byte[96]);
    repair(BLOCKS_WRITING, "entries-after-end", "bitmap", "up-case-table");
  }

  @Test
  void aBitmapEntryThatPointsIntoFreeSpaceIsCorrected() throws IOException {
    image.set(image.root() + 52, 4, 258);
    repair(BLOCKS_WRITING, "bitmap");
  }

  @Test
  void aDamagedUpCaseTableIsReplaced() throws IOException {
    image.write(image.cluster(3), Image.random(512));
    assertThat(image.get("/PLAIN")).isEqualTo(Image.random(3000));
    repair(BLOCKS_WRITING, "up-case-table");
  }

  @Test
  void aFileWithAWrongChecksumGivesAnErrorUntilItIsRepaired() throws IOException {
    image.set(image.entry("plain") + 8, 1, image.number(image.entry("plain") + 8, 1) ^ 1);
    assertThatThrownBy(() -> image.get("/plain")).hasMessageContaining("wrong checksum");
    assertThat(image.get("/outer/first")).isEqualTo(Image.random(800));
    repair(BLOCKS_WRITING, "entry-checksum");
  }

  @ParameterizedTest
  @CsvSource({
    "plain, 4, 4", "plain, 33, 1", "plain, 35, 0", "plain, 41, 3", "plain, 52, 0", "plain, 57, 3",
    "plain, 59, 0", "chained, 33, 1", "chained, 57, 2", "outer, 4, 4", "outer, 52, 0",
        "outer, 57, 2"
  })
  void oneWrongBitOfASetIsAnErrorAndIsCorrected(String name, int field, int bit)
      throws IOException {
    long entry = image.entry(name);
    byte[] right = image.read(entry, 96);
    image.set(entry + field, 1, right[field] ^ (1 << bit));
    assertThatThrownBy(() -> Image.hashes(image.with())).hasMessageContaining("wrong checksum");
    repair(BLOCKS_WRITING, "entry-checksum");
    assertThat(image.read(entry, 96)).isEqualTo(right);
  }

  @ParameterizedTest
  @CsvSource({"4, 0x1D", "40, 77", "56, 77"})
  void worseDamageToASetPutsNoByteOutOfReach(int field, int value) throws IOException {
    image.set(image.entry("plain") + field, 2, value);
    repair(BLOCKS_WRITING, "entry-checksum");
  }

  @Test
  void aWrongTimeDoesNotBringOutWhatFollowsTheValidLength() throws IOException {
    image.edit(image.entry("plain"), 40, 8, 77);
    files = Image.hashes(image.with());
    image.set(image.entry("plain") + 9, 1, image.number(image.entry("plain") + 9, 1) ^ 4);
    repair(BLOCKS_WRITING, "entry-checksum");
  }

  @Test
  void aDirectoryThatLeadsIntoALaterFileLeavesItsBytesAlone() throws IOException {
    image.put("/outer/last", Image.random(1024));
    files = Image.hashes(image.with());
    image.edit(image.entry("inner"), 52, 4, image.firstCluster("last"));
    files.put("/FOUND.000/DIR0000.CHK/deep", files.remove("/outer/inner/deep"));
    repair(BLOCKS_WRITING, "shared-clusters", "lost-clusters");
  }

  @Test
  void aFileThatLeadsIntoALaterDirectoryLeavesItItsTree() throws IOException {
    image.edit(image.entry("plain"), 40, 8, 1024);
    image.edit(image.entry("plain"), 56, 8, 1024);
    image.edit(image.entry("plain"), 52, 4, image.firstCluster("outer"));
    assertThat(image.with().repair()).allMatch(Fault::repaired);
    image.requireClean();
    assertThat(image.get("/outer/inner/deep")).isEqualTo(Image.random(700));
  }

  @ParameterizedTest
  @CsvSource({"0, 0xA5", "0, 0x87", "64, 0xC0"})
  void aListingThatLacksAFileEndsWithAnError(int field, int type) throws IOException {
    image.set(image.entry("plain") + field, 1, type);
    assertThatThrownBy(() -> Image.hashes(image.with())).hasMessageContaining("cannot be read");
    assertThat(image.get("/outer/first")).isEqualTo(Image.random(800));
    files.remove("/plain");
    files.put("/FOUND.000/FILE0000.CHK", Image.hash(Arrays.copyOf(Image.random(3000), 3072)));
    repair(BLOCKS_WRITING, "junk-entries", "lost-clusters");
  }

  @Test
  void withBothRegionsDamagedOnlyNumbersThatLeadToTheRootAreRead() throws IOException {
    image.write(12 * 512, new byte[512]);
    image.write(512, Image.random(512));
    assertThat(Image.hashes(image.with())).isEqualTo(files);
    image.set(88, 4, image.number(88, 4) - 2);
    assertThatThrownBy(image.with()::open).hasMessageContaining("readAnyway");
    image.with().option("readAnyway", "true").open().close();
  }

  @Test
  void aWrongHashHidesNoFile() throws IOException {
    image.edit(image.entry("plain"), 36, 2, 1);
    assertThat(image.get("/plain")).isEqualTo(Image.random(3000));
    repair(HARMLESS, "name-hash");
  }

  @Test
  void aValidLengthBeyondTheSizeIsLowered() throws IOException {
    image.edit(image.entry("plain"), 40, 8, 5000);
    repair(HARMLESS, "wrong-size");
  }

  @ParameterizedTest
  @CsvSource({"first, duplicate-name", "FIRST, duplicate-name", "fi/st, invalid-name"})
  void aNameThatCannotBeOpenedIsListedAndStoredWithANumber(String name, String kind)
      throws IOException {
    image.put("/outer/third", Image.random(5));
    long entry = image.entry("third");
    image.write(entry + 66, name.getBytes(UTF_16LE));
    image.edit(entry, 36, 2, new UpCase(UpCase.recommended()).hash(name));
    assertThat(Image.hashes(image.with())).containsAllEntriesOf(files).hasSize(files.size() + 1);
    files.put("/outer/" + name.replace('/', '_') + "~6", Image.hash(Image.random(5)));
    repair(HARMLESS, kind);
  }

  @Test
  void filesThatShareClustersEachGetTheirOwn() throws IOException {
    image.mark(image.firstCluster("first"), false);
    image.edit(image.entry("first"), 52, 4, image.firstCluster("plain"));
    files.put("/outer/first", Image.hash(Arrays.copyOf(Image.random(3000), 800)));
    repair(BLOCKS_WRITING, "shared-clusters");
  }

  @Test
  void aDirectoryInsideItselfLosesThatName() throws IOException {
    image.edit(image.entry("inner"), 52, 4, image.firstCluster("outer"));
    assertThatThrownBy(() -> image.get("/outer/inner/first"))
        .hasMessageContaining("belongs to another directory");
    files.put("/FOUND.000/DIR0000.CHK/deep", files.remove("/outer/inner/deep"));
    repair(BLOCKS_WRITING, "shared-clusters", "lost-clusters");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBrokenOrLoopingChainIsKeptUpToThereAndItsRestSaved(boolean loops) throws IOException {
    long first = image.firstCluster("chained");
    image.set(image.fatEntry(first + 1), 4, loops ? first : 0);
    assertThatThrownBy(() -> image.get("/chained"))
        .hasMessageContaining(loops ? "loops back" : "invalid cluster 0");
    files.put("/chained", Image.hash(Image.random(2048)));
    files.put("/FOUND.000/FILE0000.CHK", Image.hash(Arrays.copyOf(Image.random(1500), 2048)));
    repair(BLOCKS_WRITING, "broken-chain", "lost-clusters");
  }

  @Test
  void aChainThatGoesOnAfterItsFileIsEnded() throws IOException {
    long third = image.number(image.fatEntry(image.firstCluster("chained") + 1), 4);
    image.set(image.fatEntry(third + 1), 4, 500);
    repair(HARMLESS, "chain-too-long");
  }

  @Test
  void anImageThatIsCutInsideAFileKeepsTheOthersReadableAndIsNotRepaired() throws IOException {
    try (FileChannel channel = FileChannel.open(image.path(), APPEND)) {
      channel.truncate(image.cluster(image.firstCluster("first")));
    }
    assertThat(image.get("/plain")).isEqualTo(Image.random(3000));
    assertThatThrownBy(() -> image.get("/outer/first")).hasMessageContaining("beyond the end");
    assertThat(image.with().check())
        .extracting(Fault::kind)
        .containsExactly("truncated-volume", "missing-data");
    assertThat(image.with().repair(progress -> {}).stored()).isFalse();
  }

  private void repair(Fault.Severity severity, String... kinds) throws IOException {
    List<Fault> faults = image.with().check();
    assertThat(faults).extracting(Fault::kind).containsExactly(kinds);
    assertThat(Collections.max(faults.stream().map(Fault::severity).toList())).isEqualTo(severity);
    if (severity != HARMLESS) {
      assertThatThrownBy(() -> image.put("/new", new byte[1])).hasMessageContaining("damaged");
    }
    assertThat(image.with().repair())
        .allMatch(Fault::repaired)
        .extracting(Fault::kind)
        .containsExactly(kinds);
    image.requireClean();
    assertThat(Image.hashes(image.with())).isEqualTo(files);
  }
}

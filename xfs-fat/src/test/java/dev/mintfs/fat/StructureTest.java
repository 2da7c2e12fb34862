package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.ZoneId;
import java.util.EnumMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StructureTest {
  private static final int FREE_COUNT = 512 + 488;

  @TempDir Path directory;

  private Image fat16() throws IOException {
    return Image.mkfs(directory, 4096, "-F16", "-s1");
  }

  private Image fat32() throws IOException {
    return Image.mkfs(directory, 1024, "-F32", "-s1");
  }

  @Test
  void theParentOfATopLevelFat32DirectoryIsClusterZeroAlsoAfterAMove() throws IOException {
    Image image = fat32();
    image.create("TOP/MOVED/FILE");
    long moved = image.cluster(image.firstCluster("MOVED"));
    assertThat(image.number(image.cluster(image.firstCluster("TOP")) + 32 + 26, 2)).isZero();
    assertThat(image.number(moved + 32 + 26, 2)).isEqualTo(image.firstCluster("TOP"));

    image.use(fs -> Files.move(fs.getPath("TOP/MOVED"), fs.getPath("MOVED")));

    assertThat(image.number(moved + 32 + 26, 2)).isZero();
  }

  @Test
  void aNewDirectoryHasBareDotEntriesAndThenZeros() throws IOException {
    Image image = Image.mkfs(directory, 1440, "-s8");
    image.write(image.cluster(2), Image.random(4096));

    image.use(fs -> Files.createDirectory(fs.getPath("A long name")));

    assertThat(image.text(image.cluster(2), 13)).isEqualTo(".          \u0010\0");
    assertThat(image.text(image.cluster(2) + 32, 13)).isEqualTo("..         \u0010\0");
    assertThat(image.read(image.cluster(2) + 64, 4096 - 64)).containsOnly(0);
  }

  @Test
  void junkAfterTheEndMarkerStaysHiddenWhenNamesAreAdded() throws IOException {
    Image image = fat16();
    image.setText(image.root() + 32, "JUNK    BIN");

    image.create("NEW");

    assertThat(image.list("/")).containsExactly("NEW");
  }

  @Test
  void aFat32RootNeedNotStartAtClusterTwo() throws IOException {
    Image image = fat32();
    image.create("FILE");
    image.write(image.cluster(77), image.read(image.root(), 512));
    image.write(image.root(), new byte[512]);
    image.link(77, 0x0FFFFFFF);
    image.link(2, 0);
    image.setNumber(44, 4, 77);
    image.setNumber(6 * 512 + 44, 4, 77);

    image.create("DIR/MORE");

    assertThat(image.list("/")).containsExactly("FILE", "DIR");
    Host.fsck(image.path);
  }

  @Test
  void theHighClusterWordMeansNothingBeforeFat32() throws IOException {
    Image image = fat16();
    image.create("DIR/FILE");
    image.setNumber(image.slot("DIR") + 20, 2, 0x1234);
    image.setNumber(image.slot("FILE") + 20, 2, 0xFFFF);

    assertThat(image.get("DIR/FILE")).asString().isEqualTo("DIR/FILE");
    assertThat(image.faultKinds()).isEmpty();
  }

  @Test
  void withoutMirroringOnlyTheActiveTableIsReadAndWritten() throws IOException {
    Image image = fat32();
    image.put("OLD", Image.random(2000));
    image.setNumber(40, 2, 0x81);
    image.write(image.table(0), new byte[512]);

    image.put("NEW", Image.random(3000));

    assertThat(image.get("OLD")).isEqualTo(Image.random(2000));
    assertThat(image.read(image.table(0), 512)).containsOnly(0);
    assertThat(image.faultKinds()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 1_000_000, -1})
  void theFreeCountIsNotBelievedAndIsRightAfterAWrite(int stale) throws IOException {
    Image image = fat32();
    int free = image.number(FREE_COUNT, 4);
    image.setNumber(FREE_COUNT, 4, stale);

    image.use(fs -> assertThat(fs.space().freeBlocks()).isEqualTo(free));
    image.put("FILE", Image.random(10 * 512));

    assertThat(image.number(FREE_COUNT, 4)).isEqualTo(free - 10);
  }

  @Test
  void theRootsLabelWinsAndSettingOneSetsBoth() throws IOException {
    Image image = Image.mkfs(directory, 1024, "-F32", "-n", "IN ROOT");
    image.setText(71, "IN BOOT    ");

    image.use(
        fs -> {
          assertThat(fs.label()).isEqualTo("IN ROOT");
          fs.setLabel("New name");
        });
    for (long place : new long[] {71, 6 * 512 + 71, image.root()}) {
      assertThat(image.text(place, 11)).isEqualTo("NEW NAME   ");
    }

    image.use(fs -> fs.setLabel(""));
    assertThat(image.text(71, 11)).isEqualTo("NO NAME    ");
    assertThat(Host.fsck(image.path)).contains(" 0 files");
  }

  @ParameterizedTest
  @ValueSource(ints = {0x1234, 0x1235, 0x1233})
  void whetherTosRunsTheBootSectorNeverChanges(int sum) throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.setNumber(510, 2, 0);
    image.setNumber(510, 2, Short.reverseBytes((short) (sum - image.bootSum())));

    image.use(
        fs -> {
          Files.createFile(fs.getPath("FILE"));
          fs.sync();
          assertThat(fs.details()).containsEntry("bootable", sum == 0x1234);
          // In place of "NO NAME", this takes one off the sum.
          fs.setLabel("MO NAME");
        });

    assertThat(image.text(43, 7)).isEqualTo("MO NAME");
    assertThat(image.bootSum() == 0x1234).isEqualTo(sum == 0x1234);
  }

  @Test
  void bothDirtyFlagsAreSetFromTheFirstChangeUntilTheEnd() throws IOException {
    Image image = fat16();
    Image during = new Image(directory.resolve("during"));

    image.use(
        fs -> {
          Files.createFile(fs.getPath("FILE"));
          fs.sync();
          Files.copy(image.path, during.path);
        });

    assertThat(during.number(37, 1)).isEqualTo(1);
    assertThat(during.number(during.table(1) + 2, 2)).isEqualTo(0x7FFF);
    assertThat(image.number(37, 1)).isZero();
    assertThat(image.number(image.table(1) + 2, 2)).isEqualTo(0xFFFF);
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, true", "true, true"})
  void eitherDirtyFlagIsReportedAndStaysUntilARepair(boolean inBoot, boolean inTable)
      throws IOException {
    Image image = fat32();
    image.setNumber(65, 1, inBoot ? 1 : 0);
    image.link(1, inTable ? 0x07FFFFFF : 0x0FFFFFFF);
    image.create("FILE");

    assertThat(image.faultKinds()).containsExactly("dirty");
    image.with().repair();

    Host.fsck(image.path);
  }

  @Test
  void theMapShowsUsedFreeAndBadClusters() throws IOException {
    Image image = fat16();
    image.link(4, 0xFFF7);
    image.put("FILE", Image.random(5 * 512));
    Map<Space.Use, Long> bytes = new EnumMap<>(Space.Use.class);

    image.use(fs -> fs.mapSpace((use, length) -> bytes.merge(use, length, Long::sum)));

    assertThat(bytes)
        .containsEntry(Space.Use.SYSTEM, image.cluster(2))
        .containsEntry(Space.Use.USED, 5 * 512L)
        .containsEntry(Space.Use.BAD, 512L)
        .containsEntry(Space.Use.FREE, (4096 << 10) - image.cluster(8));
    assertThat(image.firstCluster("FILE")).as("the first gap that holds it whole").isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource({
    "1970-01-01T00:00:00Z, 1980-01-01T00:00:00Z",
    "2024-02-29T23:59:59Z, 2024-02-29T23:59:58Z",
    "2108-01-01T00:00:00Z, 2107-12-31T23:59:58Z",
    "+100000-01-01T00:00:00Z, 2107-12-31T23:59:58Z"
  })
  void timesAreRoundedDownAndClamped(Instant given, Instant stored) throws IOException {
    Image image = fat16();
    image.create("FILE");

    image.use(fs -> Files.setLastModifiedTime(fs.getPath("FILE"), FileTime.from(given)));

    assertThat(modified(image)).isEqualTo(stored);
    assertThat(Host.mtools("mdir", image.path)).contains(stored.toString().substring(0, 10));
  }

  @ParameterizedTest
  @CsvSource({
    "0x0000, 0x0000, 1980-01-01T00:00:00Z",
    "0x025F, 0x0000, 1981-02-28T00:00:00Z",
    "0xFFFF, 0xFFFF, 2107-12-31T23:59:58Z"
  })
  void impossibleDatesAreClamped(int date, int time, Instant shown) throws IOException {
    Image image = fat16();
    image.create("FILE");
    image.setNumber(image.slot("FILE") + 22, 4, date << 16 | time);

    assertThat(modified(image)).isEqualTo(shown);
  }

  @Test
  void timesAreStoredAsLocalOnes() throws IOException {
    Image image = fat16();
    FileTime summer = FileTime.from(Instant.parse("2020-07-01T10:00:00Z"));

    try (var fs = image.with().timezone(ZoneId.of("Europe/Berlin")).open()) {
      Path file = Files.setLastModifiedTime(Files.createFile(fs.getPath("FILE")), summer);
      assertThat(Files.getLastModifiedTime(file)).isEqualTo(summer);
    }

    assertThat(Host.mtools("mdir", image.path)).contains("2020-07-01  12:00");
  }

  private static Instant modified(Image image) throws IOException {
    try (var fs = image.with().open()) {
      return Files.getLastModifiedTime(fs.getPath("FILE")).toInstant();
    }
  }
}

package dev.mintfs.exfat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the bytes on the disk are, and what is made of those that others write. */
class StructureTest {
  @TempDir Path directory;
  private Image image;

  @BeforeEach
  void format() throws IOException {
    image = Image.format(directory.resolve("image"), 1 << 20, "clusterSize", "512");
  }

  @Test
  void aSetThatReachesIntoANewClusterWaitsForItsDirectorysSize() throws IOException {
    MemoryDisk start = new MemoryDisk(1 << 20);
    try (MintFileSystem fs =
        MintImage.on(start).type("exfat").option("clusterSize", "512").create()) {
      Files.createDirectory(fs.getPath("d"));
      Files.createFile(fs.getPath("d", "a".repeat(100)));
    }
    PowerCutDisk disk = new PowerCutDisk(start);
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      Files.createFile(fs.getPath("d", "b".repeat(100)));
    }
    for (int cut = 0; cut < 16 * disk.writes(); cut++) {
      try (MintFileSystem fs = MintImage.on(disk.afterCut(1 + cut / 16, cut * 1_000_003L)).open();
          Stream<Path> names = Files.list(fs.getPath("d"))) {
        assertThat(names.toList()).hasSizeBetween(1, 2);
      }
    }
  }

  @Test
  void aSmallFileHasItsOwnLengthTwiceAndNoChain() throws IOException {
    image.put("/five", new byte[5]);
    long entry = image.entry("five");
    assertThat(
            List.of(
                image.number(entry + 33, 1),
                image.number(entry + 40, 8),
                image.number(entry + 56, 8)))
        .containsExactly(3L, 5L, 5L);
  }

  @Test
  void anEmptyOrEmptiedFileHasNoClusterAndOnlyTheFirstFlag() throws IOException {
    image.put("/empty", new byte[0]);
    image.put("/emptied", new byte[700]);
    change(fs -> Files.write(fs.getPath("/emptied"), new byte[0]));
    for (String name : List.of("empty", "emptied")) {
      assertThat(image.number(image.entry(name) + 33, 1)).isEqualTo(1);
      assertThat(image.firstCluster(name)).isZero();
    }
    image.requireClean();
  }

  @Test
  void anEmptyFileWithAClusterOrWithoutAChainIsTolerated() throws IOException {
    image.put("/other", Image.random(100));
    image.put("/empty", new byte[0]);
    image.edit(image.entry("empty"), 33, 1, 3);
    image.edit(image.entry("empty"), 52, 4, image.firstCluster("other"));
    assertThat(image.get("/empty")).isEmpty();
    image.put("/empty", Image.random(50));
    assertThat(image.get("/other")).isEqualTo(Image.random(100));
    image.requireClean();
  }

  @Test
  void aContiguousFileGetsAChainWhenItFragments() throws IOException {
    image.put("/grows", Image.random(1024));
    long first = image.firstCluster("grows");
    assertThat(image.number(image.fatEntry(first), 8)).isZero();
    image.put("/obstacle", new byte[1]);
    image.put("/grows", Image.random(10));
    assertThat(image.number(image.entry("grows") + 33, 1)).isEqualTo(1);
    assertThat(image.number(image.fatEntry(first), 8)).isEqualTo((first + 3) << 32 | (first + 1));
    assertThat(image.get("/grows")).isEqualTo(Bytes.concat(Image.random(1024), Image.random(10)));
    image.requireClean();
  }

  @Test
  void bytesBeyondTheValidLengthReadAsZerosAlsoAfterAWrite() throws IOException {
    image.put("/part", Image.random(2000));
    long entry = image.entry("part");
    image.edit(entry, 40, 8, 600);
    byte[] expected = Arrays.copyOf(Arrays.copyOf(Image.random(2000), 600), 2000);
    assertThat(image.get("/part")).isEqualTo(expected);
    image.requireClean();
    change(
        fs -> {
          try (FileChannel channel = FileChannel.open(fs.getPath("/part"), WRITE)) {
            channel.write(ByteBuffer.wrap(new byte[] {7}), 1000);
          }
        });
    expected[1000] = 7;
    assertThat(image.get("/part")).isEqualTo(expected);
    assertThat(image.number(entry + 40, 8)).isEqualTo(2000);
  }

  /** 12:00:01.5 on 15 June 2020, read in New York. */
  @ParameterizedTest
  @CsvSource({"0x80, 12:00", "0x96, 06:30", "0xE0, 20:00", "0x00, 16:00"})
  void aTimeGoesByItsOwnOffsetAndOtherwiseByTheZone(int offset, String utc) throws IOException {
    image.put("/timed", new byte[1]);
    long entry = image.entry("timed");
    image.edit(entry, 12, 4, 40 << 25 | 6 << 21 | 15 << 16 | 12 << 11);
    image.edit(entry, 21, 1, 150);
    image.edit(entry, 23, 1, offset);
    try (MintFileSystem fs = image.with().timezone(ZoneId.of("America/New_York")).open()) {
      Files.setAttribute(fs.getPath("/timed"), "dos:hidden", true);
      assertThat(Files.getLastModifiedTime(fs.getPath("/timed")).toInstant())
          .isEqualTo("2020-06-15T" + utc + ":01.5Z");
    }
    assertThat(image.number(entry + 23, 1)).isEqualTo(offset);
    image.requireClean();
  }

  @Test
  void namesGoByTheRecommendedTableAndNotByJava() throws IOException {
    image.put("/éȺµ", new byte[1]);
    change(
        fs -> {
          assertThat(fs.getPath("/Éⱥµ")).exists();
          assertThat(fs.getPath("/éȺµ".toUpperCase(Locale.ROOT))).doesNotExist();
        });
    image.requireClean();
  }

  /** The mandatory 128 entries, those and a run, and a table that is not compressed. */
  @ParameterizedTest
  @ValueSource(ints = {128, 130, 65536})
  void namesGoByTheVolumesOwnTable(int words) throws IOException {
    ByteBuffer table = ByteBuffer.allocate(2 * words).order(LITTLE_ENDIAN);
    for (int code = 0; code < words; code++) {
      table.putChar((char) (code >= 'a' && code <= 'z' ? code - 32 : code));
    }
    if (words == 130) {
      table.putChar(256, (char) 0xFFFF).putChar(258, (char) (0x10000 - 128));
    }
    int sum = 0;
    for (byte value : table.array()) {
      sum = Integer.rotateRight(sum, 1) + (value & 0xFF);
    }
    for (long cluster = image.number(image.root() + 84, 4);
        cluster < image.number(96, 4);
        cluster++) {
      image.mark(cluster, false);
    }
    int last = 1000 + (2 * words - 1) / 512;
    for (int cluster = 1000; cluster <= last; cluster++) {
      image.mark(cluster, true);
      image.set(image.fatEntry(cluster), 4, cluster < last ? cluster + 1 : -1);
    }
    image.write(image.cluster(1000), table.array());
    image.set(image.root() + 68, 4, sum);
    image.set(image.root() + 84, 4, 1000);
    image.set(image.root() + 88, 8, 2L * words);

    image.put("/aé", Image.random(1));
    image.put("/aÉ", Image.random(2));
    assertThat(image.get("/Aé")).isEqualTo(Image.random(1));
    assertThat(image.get("/AÉ")).isEqualTo(Image.random(2));
    assertThat(image.with().check()).isEmpty();
    if (words == 130) {
      Image.fsck(image.path());
    }
  }

  @Test
  void entriesThatWeDoNotKnowAreKeptAndTheirClustersFreedWithTheirFile() throws IOException {
    image.put("/vendor", Image.random(10));
    long entry = image.entry("vendor");
    byte[] allocation = Bytes.concat(new byte[] {(byte) 0xE1, 3}, Image.random(30));
    image.write(entry + 96, allocation);
    image.set(entry + 116, 4, 500);
    image.set(entry + 120, 8, 512);
    image.mark(500, true);
    image.edit(entry, 1, 1, 3);
    allocation = image.read(entry + 96, 32);
    byte[] primary = Bytes.concat(new byte[] {(byte) 0xA0, 0, 0, 0, 0, 0}, Image.random(26));
    image.write(entry + 128, primary);
    assertThat(image.with().check()).isEmpty();

    image.put("/sub/replaced by a file with more entries", new byte[1]);
    image.put("/vendor", Image.random(600));
    change(
        fs ->
            Files.move(
                fs.getPath("/vendor"),
                fs.getPath("/sub/replaced by a file with more entries"),
                REPLACE_EXISTING));
    assertThat(image.read(image.entry("replaced by") + 160, 32)).isEqualTo(allocation);
    assertThat(image.read(entry + 128, 32)).isEqualTo(primary);
    assertThat(image.with().check()).isEmpty();
    change(fs -> Files.delete(fs.getPath("/sub/replaced by a file with more entries")));
    assertThat(image.with().check()).isEmpty();
  }

  @Test
  void aDirectoryWithoutAClusterGetsOneWhenItNeedsIt() throws IOException {
    change(fs -> Files.createDirectory(fs.getPath("/bare")));
    long entry = image.entry("bare");
    image.mark(image.firstCluster("bare"), false);
    image.write(entry + 40, new byte[24]);
    image.edit(entry, 33, 1, 1);
    assertThat(image.with().check()).isEmpty();
    change(
        fs -> {
          assertThat(fs.getPath("/bare")).isEmptyDirectory();
          Files.createDirectory(fs.getPath("/bare/sub"));
          for (int i = 0; i < 20; i++) {
            Files.write(fs.getPath("/bare/" + i), Image.random(i));
          }
          Files.move(fs.getPath("/bare"), fs.getPath("/no longer a bare directory"));
          assertThat(fs.getPath("/no longer a bare directory/19"))
              .hasBinaryContent(Image.random(19));
        });
    assertThat(Image.hashes(image.with())).hasSize(20);
    image.requireClean();
  }

  @Test
  void aSetWhoseChecksumAndStreamLieInTwoSectorsSurvivesBeingTorn() throws IOException {
    image.put("/split", Image.random(10));
    for (int i = 0; i < 8; i++) {
      image.put("/filler" + i, new byte[0]);
    }
    byte[] set = image.read(image.entry("split"), 96);
    long second = image.cluster(image.number(image.fatEntry(image.number(96, 4)), 4));
    byte[] free = new byte[512];
    Arrays.fill(free, (byte) 0x41);
    image.write(image.root() + 96, Arrays.copyOf(free, 384));
    image.write(image.root() + 480, Arrays.copyOf(set, 32));
    image.write(second, Arrays.copyOf(Arrays.copyOfRange(set, 32, 96), 512));
    image.requireClean();
    image.put("/split", Image.random(20));
    image.requireClean();

    image.write(image.root() + 480, Arrays.copyOf(set, 32));
    assertThat(image.get("/split")).isEqualTo(Bytes.concat(Image.random(10), Image.random(20)));
    assertThat(image.with().repair()).extracting(Fault::kind).containsExactly("entry-checksum");
    image.requireClean();
  }

  @Test
  void aVolumeWithTwoFatsIsReadByTheActiveOneAndNotWritten() throws IOException {
    image = Image.mkfs(directory.resolve("two"), 4 << 20, 4096);
    image.put("/file", Image.random(4096));
    image.put("/obstacle", new byte[1]);
    image.put("/file", Image.random(10));
    int length = (int) image.number(84, 4) * 512;
    image.write(image.fatEntry(0) + length, image.read(image.fatEntry(0), length));
    image.write(image.fatEntry(0), new byte[length]);
    image.set(110, 1, 2);
    image.set(106, 1, 1);
    image.sealBoot();
    assertThat(image.get("/file")).isEqualTo(Bytes.concat(Image.random(4096), Image.random(10)));
    change(fs -> assertThat(fs.isReadOnly()).isTrue());
  }

  @Test
  void aLaterRevisionIsRefusedByName() throws IOException {
    image.set(105, 1, 2);
    image.sealBoot();
    assertThatThrownBy(() -> image.with().open()).hasMessageContaining("exFAT of revision 2");
  }

  /** The file starts large and sparse, since writing all of it would take too long. */
  @Test
  void aFileGrowsBeyond4GiBInClustersOf32MiB() throws IOException {
    image = Image.format(directory.resolve("large"), 5L << 30, "clusterSize", "32M");
    image.put("/large", new byte[1]);
    long entry = image.root() + 96;
    long size = (4L << 30) - 10;
    for (int i = 0; i < 128; i++) {
      image.mark(image.number(entry + 52, 4) + i, true);
    }
    image.edit(entry, 40, 8, size);
    image.edit(entry, 56, 8, size);
    image.put("/obstacle", new byte[1]);
    image.put("/large", Image.random(100));
    change(
        fs -> {
          try (FileChannel channel = FileChannel.open(fs.getPath("/large"))) {
            ByteBuffer tail = ByteBuffer.allocate(100);
            channel.read(tail, size);
            assertThat(channel.size()).isEqualTo(size + 100);
            assertThat(tail.array()).isEqualTo(Image.random(100));
          }
        });
    image.requireClean();
  }

  @Test
  void theDirtyFlagIsSetWhileChangesAreUnderWay() throws IOException {
    change(
        fs -> {
          Files.write(fs.getPath("/half"), new byte[512 << 10]);
          fs.sync();
          assertThat(fs.details()).containsEntry("clean", false);
        });
    assertThat(image.number(106, 2)).isZero();
    assertThat(image.number(112, 1)).isBetween(51L, 53L);
  }

  private void change(Change change) throws IOException {
    try (MintFileSystem fs = image.with().open()) {
      change.make(fs);
    }
  }

  private interface Change {
    void make(MintFileSystem fs) throws IOException;
  }
}

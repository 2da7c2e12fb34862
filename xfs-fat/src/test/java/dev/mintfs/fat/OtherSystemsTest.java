package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What we can do without, but DOS, TOS and EmuTOS need. */
class OtherSystemsTest {
  @TempDir Path directory;
  private final List<String> warnings = new ArrayList<>();

  private Map<String, Object> format(MintImage image, String type) throws IOException {
    CopyListener listener =
        new CopyListener() {
          @Override
          public void warning(String path, String problem) {
            warnings.add(problem);
          }
        };
    try (MintFileSystem fs = image.type(type).listener(listener).create()) {
      return fs.details();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1440, -F12, 21, f8",
    "1440, -F12, 21, 00",
    "1440, -F12, 510, 0000",
    "1440, -F12, 0, 000000",
    "1440, -F12, 14, 0000",
    "1440, -F12, 17, df00",
    "33300, -F32, 510, 0000"
  })
  void aFieldAgainstTheSpecificationIsMended(int kib, String width, int offset, String bytes)
      throws IOException {
    Image image = Image.mkfs(directory, kib, width);
    image.create("DIR/FILE");
    byte[] sound = image.read(0, 512);
    image.write(offset, HexFormat.of().parseHex(bytes));
    assertThat(image.faultKinds()).startsWith("boot-field");

    image.with().repair();

    assertThat(image.read(0, 512)).isEqualTo(sound);
  }

  @Test
  void aMediaByteInTheTablesFollowsTheBootSectorsOnAHardDisk() throws IOException {
    Image image = Image.mkfs(directory, 9000, "-F16");
    image.link(0, 0xFFF0);
    assertThat(image.faultKinds()).containsExactly("fat-header");

    image.with().repair();

    assertThat(image.number(image.table(1), 2)).isEqualTo(0xFFF8);
  }

  @Test
  void onTosThatIsAHabit() throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.write(0, new byte[3]);
    image.setNumber(21, 1, 0);

    assertThat(image.faultKinds()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "fat, 800, 2, 10",
    "fat12, 1680, 2, 21",
    "fat, 1722, 2, 21",
    "fat, 400, 1, 10",
    "tos, 640, 2, 8",
    "tos, 1024, 2, 16",
    "tos, 1200, 2, 15"
  })
  void everyFloppyIsFat12WithAFloppysGeometry(String type, int kib, int heads, int sectors)
      throws IOException {
    Image image = Image.format(directory, type, kib << 10);

    assertThat(Host.fsck(image.path, "-v"))
        .contains("12 bit entries", sectors + " sectors/track, " + heads + " heads");
  }

  @Test
  void optionsSetAnotherGeometryAndAnMsaFileFollows() throws IOException {
    Image image = new Image(directory.resolve("disk.msa"));

    MintImage builder = image.with("heads", "1", "sectorsPerTrack", "20").size(800 << 10);

    assertThat(format(builder, "fat"))
        .containsEntry("heads", 1)
        .containsEntry("sectorsPerTrack", 20);
    assertThat(HexFormat.of().formatHex(image.read(2, 4))).isEqualTo("00140000");
  }

  @ParameterizedTest
  @CsvSource({"3, fat, 0x01", "6, fat, 0x04", "6, fat12, 0x01", "40, fat, 0x06", "40, fat32, 0x0C"})
  void aVolumeAgreesWithItsPartitionsEntry(int mib, String type, String id) throws IOException {
    MemoryDisk disk = new MemoryDisk(64 << 20);
    PartitionTable table = PartitionPlan.of(Scheme.MBR).add(mib << 20, type).writeTo(disk);

    assertThat(format(MintImage.on(disk).partition(1), "fat"))
        .containsEntry("heads", 255)
        .containsEntry("sectorsPerTrack", 63);

    assertThat(table.partitions().get(0).id()).isEqualTo(id);
    try (MintFileSystem fs = MintImage.on(disk).partition(1).open()) {
      assertThat(fs.type())
          .isEqualTo(id.equals("0x01") ? "FAT12" : id.equals("0x0C") ? "FAT32" : "FAT16");
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aWidthAgainstThePartitionsTypeGetsAWarning() throws IOException {
    MemoryDisk disk = new MemoryDisk(16 << 20);
    PartitionPlan.of(Scheme.MBR).addRest("fat16").writeTo(disk);

    format(MintImage.on(disk).partition(1), "fat12");

    assertThat(warnings).singleElement().asString().contains("0x04", "FAT12");
  }

  @ParameterizedTest
  @CsvSource({"2048, 1", "4096, 1", "4160, 0"})
  void aTosPartitionThatEmuTosMisreadsGetsAWarning(int kib, int count) throws IOException {
    MemoryDisk disk = new MemoryDisk(16 << 20);
    PartitionPlan.of(Scheme.AHDI).add(kib << 10, "tos").writeTo(disk);

    format(MintImage.on(disk).partition(1), "tos");

    assertThat(warnings).hasSize(count).allMatch(line -> line.matches(".*EmuTOS.*4160K"));
  }

  @Test
  void withAFixedClockEachPartitionHasItsOwnSerialOnEveryRun() throws IOException {
    List<Object> serials = new ArrayList<>();
    for (int run = 0; run < 2; run++) {
      MemoryDisk disk = new MemoryDisk(16 << 20);
      PartitionPlan.of(Scheme.GPT).add(4 << 20, "fat").add(4 << 20, "fat").writeTo(disk);
      for (int number = 1; number <= 2; number++) {
        MintImage image = MintImage.on(disk).partition(number).sourceDateEpoch(Instant.EPOCH);
        serials.add(format(image, "fat").get("serial"));
      }
    }

    assertThat(serials.subList(0, 2)).doesNotHaveDuplicates().isEqualTo(serials.subList(2, 4));
  }
}

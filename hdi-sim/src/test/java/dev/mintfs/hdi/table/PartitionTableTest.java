package dev.mintfs.hdi.table;

import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.layout;
import static dev.mintfs.hdi.Samples.putAhdi;
import static dev.mintfs.hdi.Samples.putMbr;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionTableTest {
  private static final String LINUX = "0FC63DAF-8483-4772-8E79-3D69D8477DE4";

  @TempDir Path directory;
  private final byte[] image = new byte[4000 * 512];

  private PartitionTable read() throws IOException {
    return PartitionTable.read(MemoryDisk.of(image));
  }

  private static PartitionTable read(Path file) throws IOException {
    try (Disk disk = ImageFile.at(file).readOnly(true).open()) {
      return PartitionTable.read(disk);
    }
  }

  @Test
  void readsAChainThatSfdiskMade() throws IOException {
    Path file = blankFile(directory.resolve("mbr"), 16 << 20);
    String script =
        "2048,2048,6,*\n4096,20480,5\n28672,2048,c\n6144,1000,1\n10240,2000,83\n14336,3000,81\n";
    Tool.named("sfdisk").runWithInput(script, "--no-tell-kernel", file).orFail();
    PartitionTable table = read(file);
    assertThat(layout(table))
        .isEqualTo("0x06@2048+2048 0x01@6144+1000 0x83@10240+2000 0x81@14336+3000 0x0C@28672+2048");
    assertThat(table.partitions().get(0).isBootable()).isTrue();
    assertThat(table.damage()).isEmpty();
  }

  @Test
  void readsAnXgmChainThatPartedMade() throws IOException {
    Path file = blankFile(directory.resolve("ahdi"), 8 << 20);
    String commands =
        "mklabel atari mkpart primary 2s 1001s mkpart extended 2000s 9999s"
            + " mkpart logical 2002s 2999s mkpart logical 4000s 4999s mkpart logical 6000s 6499s";
    List<Object> arguments = new ArrayList<>(List.of("-s", "-a", "none", file));
    arguments.addAll(List.of(commands.split(" ")));
    Tool.named("parted").run(arguments.toArray()).orFail();
    assertThat(layout(read(file))).isEqualTo("RAW@2+1000 RAW@2002+998 RAW@4000+1000 RAW@6000+500");
  }

  @Test
  void anXgmChainThatLoopsIsReportedAndKeepsWhatWasFound() throws IOException {
    putAhdi(image, 0, 0, "XGM", 100, 900);
    putAhdi(image, 100, 0, "GEM", 1, 50);
    putAhdi(image, 100, 1, "XGM", 100, 100);
    putAhdi(image, 200, 0, "BGM", 2, 50);
    putAhdi(image, 200, 1, "XGM", 100, 100);
    assertThat(layout(read())).isEqualTo("GEM@101+50 BGM@202+50");
    assertThat(read().damage())
        .hasValue("damaged partition table: the XGM chain loops back to sector 200");
  }

  @Test
  void anExtendedChainThatLoopsOrLeavesTheDiskIsReported() throws IOException {
    putMbr(image, 0, 0, 0x0F, 100, 900);
    putMbr(image, 100, 0, 6, 1, 50);
    putMbr(image, 100, 1, 5, 0, 100);
    assertThat(read().damage().orElseThrow()).endsWith("loops back to sector 100");
    putMbr(image, 100, 1, 5, 5000, 100);
    assertThat(read().damage().orElseThrow()).contains("sector 5100, past the end");
    assertThat(layout(read())).isEqualTo("0x06@101+50");
  }

  @Test
  void anEndlessChainStopsAtTheLimit() throws IOException {
    putMbr(image, 0, 0, 5, 1, 3999);
    for (int sector = 1; sector < 3999; sector += 2) {
      putMbr(image, sector, 0, 6, 1, 1);
      putMbr(image, sector, 1, 5, sector + 1, 2);
    }
    assertThat(read().partitions()).hasSize(1024);
    assertThat(read().damage().orElseThrow()).contains("more than 1024");
  }

  @Test
  void icdEntriesFollowThePrimariesUnlessThereIsAChain() throws IOException {
    putAhdi(image, 0, 1, "GEM", 2, 10);
    putAhdi(image, 0, 4, "BGM", 20, 10);
    putAhdi(image, 0, 5, "ABC", 30, 10);
    putAhdi(image, 0, 11, "LNX", 40, 10);
    assertThat(layout(read())).isEqualTo("GEM@2+10 BGM@20+10 LNX@40+10");
    putAhdi(image, 0, 2, "XGM", 100, 20);
    putAhdi(image, 100, 0, "RAW", 1, 5);
    assertThat(layout(read())).isEqualTo("GEM@2+10 RAW@101+5");
  }

  @Test
  void minixSubpartitionsTakeTheirParentsPlaceUnlessItWasFormattedAsAWhole() throws IOException {
    putMbr(image, 0, 0, 0x81, 100, 1000);
    putMbr(image, 0, 1, 6, 2000, 100);
    putMbr(image, 100, 0, 0x81, 110, 200);
    putMbr(image, 100, 1, 0x81, 1000, 500);
    putMbr(image, 100, 2, 0x81, 400, 300);
    assertThat(layout(read())).isEqualTo("0x81@110+200 0x81@400+300 0x06@2000+100");
    Path volume = blankFile(directory.resolve("minix"), 100 << 10);
    Tool.named("mkfs.minix").run("-3", volume).orFail();
    System.arraycopy(Files.readAllBytes(volume), 1024, image, 102 * 512, 1024);
    assertThat(layout(read())).isEqualTo("0x81@100+1000 0x06@2000+100");
    System.arraycopy(Files.readAllBytes(volume), 1024, image, 402 * 512, 1024);
    assertThat(read().partitions()).hasSize(3);
  }

  @Test
  void aHybridListsEachVolumeOnceWhicheverSlotsAhdiTakes() throws IOException {
    putMbr(image, 0, 0, 6, 64, 1000);
    putAhdi(image, 0, 1, "BGM", 65, 999);
    putAhdi(image, 0, 3, "MIX", 2000, 500);
    assertThat(read().scheme()).isEqualTo(Scheme.MBR);
    assertThat(layout(read())).isEqualTo("0x06@64+1000 MIX@2000+500");
    assertThat(read().damage()).isEmpty();
  }

  @Test
  void anAhdiChecksumThatLooksLikeASignatureIsStillAhdi() throws IOException {
    putMbr(image, 0, 0, 0, 0, 0);
    putAhdi(image, 0, 0, "GEM", 2, 10);
    putAhdi(image, 0, 1, "GEM", 12, 10);
    assertThat(read().scheme()).isEqualTo(Scheme.AHDI);
    assertThat(layout(read())).isEqualTo("GEM@2+10 GEM@12+10");
  }

  @Test
  void partitionsOfACutImageKeepTheirNumbersAndOverlapsAreReported() throws IOException {
    putMbr(image, 0, 0, 6, 9000, 1000);
    putMbr(image, 0, 1, 6, 64, 8000);
    assertThat(layout(read())).isEqualTo("0x06@9000+1000 0x06@64+8000");
    assertThat(read().damage()).isEmpty();
    putMbr(image, 0, 2, 6, 8063, 10);
    assertThat(read().damage().orElseThrow()).endsWith("partitions 2 and 3 overlap");
  }

  @Test
  void bootMessagesAreNoTable() throws IOException {
    Arrays.fill(image, 0, 510, (byte) ' ');
    image[510] = 0x55;
    image[511] = (byte) 0xAA;
    assertThat(read().scheme()).isEqualTo(Scheme.NONE);
  }

  @ParameterizedTest
  @ValueSource(ints = {512, 512 + 40, 1024 + 33})
  void aDamagedGptIsReadFromItsBackup(int damagedByte) throws IOException {
    Path file = blankFile(directory.resolve("gpt"), 1 << 20);
    String script = "label: gpt\nfirst-lba: 34\nstart=40, size=100, name=\"Grüße\"\n200,300\n";
    Tool.named("sfdisk").runWithInput(script, "--no-tell-kernel", file).orFail();
    assertThat(read(file).damage()).isEmpty();
    byte[] bytes = Files.readAllBytes(file);
    bytes[damagedByte] ^= 1;
    PartitionTable table = read(Files.write(file, bytes));
    assertThat(layout(table)).isEqualTo(LINUX + "@40+100 " + LINUX + "@200+300");
    assertThat(table.partitions().get(0).name()).isEqualTo("Grüße");
    assertThat(table.damage().orElseThrow()).endsWith("so its backup was read");
    bytes[bytes.length - 512 + 40] ^= 1;
    table = read(Files.write(file, bytes));
    assertThat(table.partitions()).isEmpty();
    assertThat(table.damage().orElseThrow()).contains("and so is its backup");
  }

  @ParameterizedTest
  @CsvSource({"g, 4096", "g, 2048", "o, 4096", "o, 2048", "o, 1024", "o, 512"})
  void theSectorSizeOfATableThatFdiskMadeIsRecognised(String label, int size) throws IOException {
    Path file = blankFile(directory.resolve("disk"), 32 << 20);
    String keys = label + (label.equals("o") ? "\nn\np" : "\nn") + "\n1\n\n\nw\n";
    Tool.named("fdisk").runWithInput(keys, "-b", size, file).orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(disk.sectorSize()).isEqualTo(size);
      assertThat(PartitionTable.read(disk).partitions().get(0).start() * size).isEqualTo(1 << 20);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {512, 2048, 4096})
  void theVolumeInAnUnalignedPartitionGivesTheSectorSize(int size) throws IOException {
    putMbr(image, 0, 0, 1, 63, 300);
    Path file = Files.write(directory.resolve("disk"), image);
    Tool.named("mkfs.fat")
        .run("-S", size, "-s", 1, "--offset", 63, file, 300 * size / 1024)
        .orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(disk.sectorSize()).isEqualTo(size);
    }
  }

  @Test
  void aPartitionAtEightTimesTheStartOfAnotherDoesNotHideLargeSectors() throws IOException {
    putMbr(image, 0, 0, 1, 16, 112);
    putMbr(image, 0, 1, 1, 128, 300);
    Path file = Files.write(directory.resolve("disk"), image);
    Tool.named("mkfs.fat").run("-S", 4096, "-s", 1, "--offset", 16, file, 448).orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(disk.sectorSize()).isEqualTo(4096);
    }
  }

  @Test
  void aTosVolumeWithLargeSectorsDoesNotSuggestThemForTheDisk() throws IOException {
    putMbr(image, 0, 0, 1, 16, 112);
    putMbr(image, 0, 1, 1, 128, 3000);
    Path file = Files.write(directory.resolve("disk"), image);
    Tool.named("mkfs.fat").run("-S", 4096, "-s", 1, "--offset", 16, file, 1500).orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(disk.sectorSize()).isEqualTo(512);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"XGM", "ICD", "MBR", "GPT"})
  void linuxNumbersAreThoseOfPartx(String kind) throws IOException {
    if (kind.equals("XGM")) {
      putAhdi(image, 0, 1, "XGM", 100, 900);
      putAhdi(image, 100, 0, "GEM", 1, 50);
      putAhdi(image, 100, 1, "XGM", 100, 100);
      putAhdi(image, 200, 0, "BGM", 2, 50);
      putAhdi(image, 0, 3, "GEM", 2000, 100);
    } else if (kind.equals("ICD")) {
      putAhdi(image, 0, 1, "GEM", 2, 10);
      putAhdi(image, 0, 4, "BGM", 20, 10);
      putAhdi(image, 0, 11, "LNX", 40, 10);
    } else if (kind.equals("MBR")) {
      putMbr(image, 0, 0, 0x81, 100, 1000);
      putMbr(image, 100, 0, 0x81, 110, 200);
      putMbr(image, 100, 2, 0x81, 400, 300);
      putMbr(image, 0, 1, 5, 2000, 500);
      putMbr(image, 2000, 0, 6, 1, 50);
      putMbr(image, 0, 3, 6, 3000, 100);
    }
    if (kind.equals("XGM") || kind.equals("ICD")) {
      ByteBuffer.wrap(image).putInt(0x1C2, 4000);
    }
    Path file = Files.write(directory.resolve("disk"), image);
    if (kind.equals("GPT")) {
      Tool.named("sgdisk").run("-a", 1, "-n", "2:100:199", "-n", "9:300:399", file).orFail();
    }
    assertThat(read(file).partitions().stream().map(p -> p.linuxNumber() + " " + p.start()))
        .hasSizeGreaterThan(1)
        .isSubsetOf(Tool.named("partx").run("-gro", "NR,START", file).orFail().lines().toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {0x01, 0x81, 0x7F})
  void anOddStatusByteCountsIfThePartitionLiesOnTheDisk(int status) throws IOException {
    putMbr(image, 0, 0, 6, 63, 3000);
    image[0x1BE] = (byte) status;
    assertThat(layout(read())).isEqualTo("0x06@63+3000");
    assertThat(read().partitions().get(0).isBootable()).isEqualTo(status >= 0x80);
    putMbr(image, 0, 0, 6, 0x6F727265, 0x20726F72);
    assertThat(read().scheme()).isEqualTo(Scheme.NONE);
  }

  @ParameterizedTest
  @CsvSource({"16, 63", "4, 17", "64, 32"})
  void theGeometryOfAnMbrIsThatOfItsPartitioner(int heads, int sectors) throws IOException {
    Path file = blankFile(directory.resolve("disk"), 16 << 20);
    Tool.named("fdisk")
        .runWithInput("n\np\n1\n2048\n30000\nw\n", "-H", heads, "-S", sectors, file)
        .orFail();
    PartitionTable table = read(file);
    assertThat(List.of(table.heads(), table.sectorsPerTrack())).containsExactly(heads, sectors);
  }
}

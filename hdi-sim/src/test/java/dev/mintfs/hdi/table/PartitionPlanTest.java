package dev.mintfs.hdi.table;

import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.layout;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Kind;
import dev.mintfs.hdi.Samples;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionPlanTest {
  private static final int MIB = Samples.MIB;

  @TempDir Path directory;

  static PartitionPlan plan(Scheme scheme, int partitions) {
    PartitionPlan plan = PartitionPlan.of(scheme).seed(1);
    for (int number = 1; number < partitions; number++) {
      plan.add((long) number * MIB + 1000, number % 2 == 0 ? "minix" : "fat");
    }
    return plan.addRest("linux").bootable(1);
  }

  private PartitionTable write(String name, PartitionPlan plan, int sectorSize) throws IOException {
    try (Disk disk =
        ImageFile.at(directory.resolve(name)).sectorSize(sectorSize).create(64 * MIB)) {
      return plan.writeTo(disk);
    }
  }

  static List<String> extents(PartitionTable table) {
    return table.partitions().stream().map(p -> p.start() + "+" + p.sectors()).toList();
  }

  static List<String> extents(String output, String pattern) {
    return Pattern.compile(pattern, Pattern.MULTILINE)
        .matcher(output)
        .results()
        .map(match -> match.group(1) + "+" + match.group(2))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"MBR, 1", "MBR, 4", "MBR, 7", "GPT, 7"})
  void sfdiskSeesTheSamePartitionsAndNoErrors(Scheme scheme, int count) throws IOException {
    PartitionTable table = write("disk", plan(scheme, count), 512);
    assertThat(table.partitions()).hasSize(count);
    assertThat(table.partitions().get(0).isBootable()).isTrue();
    assertThat(table.partitions()).allMatch(partition -> partition.start() % 2048 == 0);
    Path file = directory.resolve("disk");
    String dump = Tool.named("sfdisk").run("--dump", file).orFail();
    assertThat(extents(dump, "start= *(\\d+), size= *(\\d+), type=(?!5$)"))
        .isEqualTo(extents(table));
    assertThat(Tool.named("sfdisk").run("--verify", file).orFail()).contains("No errors detected");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 7})
  void partedSeesTheSameAhdiPartitions(int count) throws IOException {
    PartitionTable table = write("disk", plan(Scheme.AHDI, count), 512);
    assertThat(table.partitions()).hasSize(count);
    String listing =
        Tool.named("parted").run("-s", directory.resolve("disk"), "unit", "s", "print").orFail();
    assertThat(listing).contains("Partition Table: atari");
    assertThat(extents(listing, "(\\d+)s +\\d+s +(\\d+)s +(primary|logical)"))
        .isEqualTo(extents(table));
  }

  @Test
  void sgdiskFindsNoProblems() throws IOException {
    write("disk", plan(Scheme.GPT, 3), 512);
    assertThat(Tool.named("sgdisk").run("--verify", directory.resolve("disk")).orFail())
        .contains("No problems found")
        .doesNotContain("Warning");
  }

  @ParameterizedTest
  @EnumSource(names = {"MBR", "GPT"})
  void fdiskReadsTablesWithLargeSectorsAndSoDoesANewOpen(Scheme scheme) throws IOException {
    PartitionTable table = write("disk", plan(scheme, 3), 4096);
    Path file = directory.resolve("disk");
    String listing =
        Tool.named("fdisk").run("-b", 4096, "-l", "-o", "Start,Sectors", file).orFail();
    assertThat(extents(listing, "^ *(\\d+) +(\\d+)$")).isEqualTo(extents(table));
    try (Disk disk = ImageFile.at(file).open()) {
      assertThat(disk.sectorSize()).isEqualTo(4096);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MBR", "GPT"})
  void theSeedAloneDecidesTheIdentifiers(Scheme scheme) throws IOException {
    List<byte[]> images = new ArrayList<>();
    for (long seed : new long[] {1, 1, 2}) {
      MemoryDisk disk = new MemoryDisk(MIB);
      PartitionPlan.of(scheme).addRest("fat").seed(seed).writeTo(disk);
      images.add(disk.toByteArray());
    }
    assertThat(images.get(0)).isEqualTo(images.get(1)).isNotEqualTo(images.get(2));
  }

  @ParameterizedTest
  @EnumSource(names = {"AHDI", "MBR", "GPT"})
  void randomPlansGetTheirSizesWithoutOverlapOrLeaveTheDiskAlone(Scheme scheme) throws IOException {
    Random random = new Random(7);
    int written = 0;
    for (int round = 0; round < 300; round++) {
      PartitionPlan plan = PartitionPlan.of(scheme);
      long[] sizes = random.longs(1 + random.nextInt(9), 1, 8000).toArray();
      int rest = random.nextInt(sizes.length + 1);
      for (int index = 0; index < sizes.length; index++) {
        plan = index == rest ? plan.addRest("raw") : plan.add(sizes[index] * 512, "raw");
      }
      RecordingDisk disk = new RecordingDisk(new MemoryDisk(512L * random.nextInt(60_000)));
      PartitionTable table;
      try {
        table = plan.writeTo(disk);
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("do not fit");
        assertThat(Arrays.stream(sizes).sum() + 80).isGreaterThan(disk.sectors());
        assertThat(disk.count(Kind.WRITE)).isZero();
        continue;
      }
      written++;
      assertThat(table.damage()).isEmpty();
      assertThat(table.partitions()).hasSize(sizes.length);
      for (Partition partition : table.partitions()) {
        int index = partition.number() - 1;
        assertThat(index == rest || partition.sectors() == sizes[index]).isTrue();
        assertThat(partition.start() + partition.sectors()).isLessThanOrEqualTo(disk.sectors());
        assertThat(disk.transfers())
            .noneMatch(
                t ->
                    t.kind() == Kind.WRITE
                        && t.sector() < partition.start() + partition.sectors()
                        && t.sector() + t.count() > partition.start());
      }
    }
    assertThat(written).isBetween(100, 299);
  }

  @Test
  void anAhdiRootIsNeverExecutableAndNeverEndsLikeAnMbr() throws IOException {
    MemoryDisk disk = new MemoryDisk(64 * MIB);
    PartitionPlan.of(Scheme.AHDI).add(512, "GEM").writeTo(disk);
    int filler = ByteBuffer.wrap(contents(disk, 0, 1)).getChar(510);
    for (int unlucky : new int[] {0x55AA, 0xAA55}) {
      PartitionPlan.of(Scheme.AHDI).add(512L * (char) (1 + filler - unlucky), "GEM").writeTo(disk);
      ByteBuffer root = ByteBuffer.wrap(contents(disk, 0, 1));
      assertThat((int) root.getChar(510)).isEqualTo(unlucky - 1);
      assertThat(root.asCharBuffer().chars().sum() & 0xFFFF).isEqualTo(0x4321);
    }
  }

  @Test
  void aNewTableHidesTheVolumeOrGptThatWasThere() throws IOException {
    Path file = blankFile(directory.resolve("disk"), 16 * MIB);
    Tool.named("mkfs.minix").run(file).orFail();
    try (Disk disk = ImageFile.at(file).open()) {
      plan(Scheme.AHDI, 2).writeTo(disk);
      assertThat(Tool.named("wipefs").run(file).orFail()).doesNotContain("minix");
      plan(Scheme.GPT, 2).writeTo(disk);
      plan(Scheme.MBR, 2).writeTo(disk);
      assertThat(Tool.named("wipefs").run(file).orFail()).contains("dos").doesNotContain("gpt");
    }
  }

  @Test
  void typesAreNamesOrTheSchemesOwnIds() throws IOException {
    MemoryDisk disk = new MemoryDisk(4L << 40);
    PartitionPlan ahdi = PartitionPlan.of(Scheme.AHDI).add(MIB, "tos").add(16 * MIB, "tos");
    assertThat(ahdi.add(MIB, "mint").add(MIB, "qwa").writeTo(disk).partitions())
        .extracting(Partition::id)
        .containsExactly("GEM", "BGM", "MIX", "QWA");
    PartitionPlan mbr = PartitionPlan.of(Scheme.MBR).add(MIB, "e").add(MIB, "0x83").addRest("fat");
    assertThat(layout(mbr.writeTo(disk)))
        .isEqualTo("0x0E@2048+2048 0x83@4096+2048 0x0C@6144+4294961151");
    assertThatThrownBy(() -> mbr.add(1, "05"))
        .hasMessageContaining("no type of MBR data partition");
    assertThatThrownBy(() -> ahdi.add(1, "XGM")).isInstanceOf(IllegalArgumentException.class);
  }
}

package dev.mintfs.exfat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "1M, 4K, 16K",
    "64M, 4K, 1M",
    "8G, 32K, 4M",
    "64G, 128K, 16M",
    "256G, 256K, 32M",
    "1T, 512K, 64M"
  })
  void theClustersStartOnABoundaryUnitAndTheFatOnHalfOfOne(
      String size, String cluster, String boundary) throws IOException {
    Image image = Image.format(directory.resolve("image"), Sizes.parse(size));
    assertThat(image.cluster(3) - image.cluster(2)).isEqualTo(Sizes.parse(cluster));
    assertThat(image.cluster(2) % Sizes.parse(boundary)).isZero();
    assertThat(image.fatEntry(0) % (Sizes.parse(boundary) / 2)).isZero();
    image.requireClean();
  }

  @ParameterizedTest
  @CsvSource({"exfat, 0", "fat32, 1"})
  void aPartitionOfAnotherTypeGetsAWarning(String type, int count) throws IOException {
    MemoryDisk disk = new MemoryDisk(4 << 20);
    PartitionPlan.of(Scheme.MBR).addRest(type).writeTo(disk);
    List<String> warnings = new ArrayList<>();
    CopyListener listener =
        new CopyListener() {
          @Override
          public void warning(String path, String problem) {
            warnings.add(problem);
          }
        };
    MintImage.on(disk).partition(1).type("exfat").listener(listener).format();
    assertThat(warnings).hasSize(count).allMatch(line -> line.contains("0x0C"));
  }

  @Test
  void theUpCaseTableIsThatOfMkfs() throws IOException {
    Image theirs = Image.mkfs(directory.resolve("theirs"), 4 << 20, 4096);
    assertThat(UpCase.recommended()).isEqualTo(theirs.read(theirs.cluster(3), 5836));
    assertThat(UpCase.checksum(UpCase.recommended())).isEqualTo(0xE619D30D);
  }

  @Test
  void exfatprogsReadsTheLabelAndTheSerialAndWeReadItsLabel() throws IOException {
    Image image =
        Image.format(
            directory.resolve("image"), 4 << 20, "label", "Grüße 11 ch", "serial", "1234-ABCD");
    assertThat(Tool.named("exfatlabel").run(image.path()).orFail()).contains("Grüße 11 ch");
    assertThat(Tool.named("exfatlabel").run("-i", image.path()).orFail()).contains("0x1234abcd");
    Tool.named("exfatlabel").run(image.path(), "Théirs").orFail();
    try (MintFileSystem fs = image.with().open()) {
      assertThat(fs.label()).isEqualTo("Théirs");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1020K, clusterSize, 512, at least 1 MiB",
    "2M, clusterSize, 1M, too large",
    "4T, clusterSize, 512, too small",
    "2M, clusterSize, 3000, power of two",
    "2M, sectorSize, 8K, from 512 to 4096",
    "2M, label, twelve chars, at most 11",
    "2M, label, a*b, cannot contain"
  })
  void whatCannotBeMadeIsRefused(String size, String option, String value, String cause) {
    assertThatThrownBy(
            () -> Image.format(directory.resolve("image"), Sizes.parse(size), option, value))
        .hasMessageContaining(cause);
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aTreeGetsAVolumeThatFitsWithTheSameBytesInEveryZone() throws IOException {
    Path tree = Files.createDirectories(directory.resolve("tree/sub")).getParent();
    for (int i = 0; i < 400; i++) {
      Files.write(
          tree.resolve((i % 2 == 0 ? "sub/" : "") + i + "n".repeat(i % 200)), Image.random(20 * i));
    }
    for (String zone : List.of("Asia/Tokyo", "UTC")) {
      MintImage.at(directory.resolve(zone.substring(0, 3)))
          .type("exfat")
          .from(tree)
          .sourceDateEpoch(Instant.ofEpochSecond(1_500_000_000))
          .timezone(ZoneId.of(zone))
          .format();
    }
    Image image = new Image(directory.resolve("UTC"));
    assertThat(image.path()).hasSameBinaryContentAs(directory.resolve("Asi"));
    assertThat(Image.hashes(image.with())).hasSize(400);
    assertThat(image.number(112, 1)).as("percent in use").isGreaterThan(95);
    image.requireClean();
  }
}

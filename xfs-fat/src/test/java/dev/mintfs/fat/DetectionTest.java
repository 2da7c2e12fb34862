package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DetectionTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"4084, 16, 12", "4085, 16, 16", "65524, 32, 16", "65525, 32, 32"})
  void theWidthIsRightOnBothSidesOfEachLimit(int clusters, int tableBits, int width)
      throws IOException {
    Image image = Image.mkfs(directory, 4096, width == 32 ? "-F32" : "-F16", "-s1", "-a");
    int tableSectors = (clusters + 2) * tableBits / 8 / 512 + 1;
    image.setNumber(width == 32 ? 36 : 22, 2, tableSectors);
    image.setText(width == 32 ? 82 : 54, "FAT     ");
    image.setLength(image.table(0) + 512);
    image.setLength(image.cluster(clusters + 2));
    image.setNumber(19, 2, 0);
    image.setNumber(32, 4, (int) (image.cluster(clusters + 2) / 512));
    if (width == 12) {
      image.setNumber(image.table(0) + 3, 1, 0);
    }

    image.put("FILE", Image.random(5000));

    image.use(
        fs -> {
          assertThat(fs.type()).isEqualTo("FAT" + width);
          assertThat(fs.details()).containsEntry("clusters", clusters);
        });
    Host.mtools("mcopy", image.path, "::FILE", directory.resolve("copy"));
    assertThat(directory.resolve("copy")).hasBinaryContent(Image.random(5000));
  }

  @Test
  void aFat32LayoutWithFewClustersIsFat32() throws IOException {
    Image.mkfs(directory, 1440, "-F32").use(fs -> assertThat(fs.type()).isEqualTo("FAT32"));
  }

  @ParameterizedTest
  @ValueSource(ints = {800, 2048})
  void aSmallTosVolumeWithSixteenBitsIsReadSoWhateverItHolds(int kib) throws IOException {
    Image image = Image.mkfs(directory, kib, "-A");

    for (int files = 0; files < 4; files++) {
      image.use(fs -> assertThat(fs.type()).isEqualTo("FAT16"));
      image.put("F" + files, Image.random(files < 2 ? 10 : 5000));
    }

    assertThat(image.number(image.table(1) + 2 * 4, 2)).as("cluster 4 leads on").isEqualTo(5);
  }

  @Test
  void anAtariFloppyWithALongTableStaysFat12WhateverItHolds() throws IOException {
    Image image = Image.format(directory, "tos", 800 << 10);
    image.write(36, new byte[26]);

    for (int files = 0; files < 4; files++) {
      image.use(fs -> assertThat(fs.type()).isEqualTo("FAT12"));
      image.put("F" + files, Image.random(files < 2 ? 10 : 5000));
    }
  }

  @ParameterizedTest
  @CsvSource({"fat12, 320", "fat12, 360", "tos, 720"})
  void aStandardFloppyNeedsNoBootSector(String type, int kib) throws IOException {
    Image image = Image.format(directory, type, kib << 10);
    image.put("OLD", Image.random(5000));
    image.write(0, Image.random(512));

    image.create("NEW");

    assertThat(image.get("OLD")).isEqualTo(Image.random(5000));
    assertThat(image.read(0, 512)).isEqualTo(Image.random(512));
    assertThat(image.faultKinds()).isEmpty();
  }

  @Test
  void anAtariFloppyWithShortTablesNeedsNoBootSector() throws IOException {
    Image image = Image.mkfs(directory, 820, "-a", "-s2", "-r112");
    assertThat(image.number(22, 2)).as("sectors in a table").isEqualTo(3);
    image.put("OLD", Image.random(5000));
    image.write(0, new byte[512]);

    assertThat(image.get("OLD")).isEqualTo(Image.random(5000));
  }

  @Test
  void aFloppyWithAnAbsurdTotalStaysFat12() throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.put("OLD", Image.random(5000));
    image.setNumber(19, 2, 0xFFFF);

    image.put("NEW", Image.random(9000));

    assertThat(image.get("OLD")).isEqualTo(Image.random(5000));
    assertThat(image.faultKinds()).containsExactly("truncated-volume");
  }

  @ParameterizedTest
  @CsvSource({"720, 0", "720, 1", "8192, 0", "8192, 1"})
  void aTosVolumeIsReadAndWrittenByItsSoundTable(int kib, int ruined) throws IOException {
    Image image = Image.format(directory, "tos", kib << 10);
    image.put("OLD", Image.random(500_000));
    image.write(image.table(ruined), new byte[1536]);
    assertThat(image.faultKinds()).containsExactly("fat-copies");

    image.put("NEW", Image.random(9000));

    assertThat(image.get("OLD")).isEqualTo(Image.random(500_000));
    assertThat(image.get("NEW")).isEqualTo(Image.random(9000));
  }

  @Test
  void anAtariFloppyDumpedWithoutItsEmptyTracksIsSound() throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10);
    image.put("FILE", Image.random(50_000));

    image.setLength(40 * 2 * 9 * 512);
    assertThat(image.faultKinds()).isEmpty();
    image.setLength(40 * 2 * 9 * 512 - 512);
    assertThat(image.faultKinds()).containsExactly("truncated-volume");
    image.setLength(3 * 2 * 9 * 512);
    assertThat(image.faultKinds()).containsExactly("missing-data");
  }

  @Test
  void anImageCutAfterItsLastUsedSectorIsReadAndNeverExtended() throws IOException {
    Image image = Image.mkfs(directory, 1440, "-s8");
    image.put("FILE", Image.random(4096 + 500));
    long length = image.cluster(3) + 512;
    image.setLength(length);

    assertThat(image.get("FILE")).isEqualTo(Image.random(4096 + 500));
    assertThatIOException()
        .isThrownBy(() -> image.create("MORE"))
        .withMessageContaining("no space");
    assertThat(image.path).hasSize(length);
  }

  @Test
  void inAnImageCutInsideAFileOnlyThatFileFails() throws IOException {
    Image image = Image.mkfs(directory, 1440);
    image.create("DIR/WHOLE");
    image.put("CUT", Image.random(9000));
    image.setLength(image.cluster(image.firstCluster("CUT") + 3));

    assertThat(image.get("DIR/WHOLE")).asString().isEqualTo("DIR/WHOLE");
    assertThatIOException()
        .isThrownBy(() -> image.get("CUT"))
        .withMessageContaining("cluster 7 lies beyond the end");
    assertThat(image.with().check()).extracting(Fault::place).containsExactly("volume", "/CUT");
  }

  @Test
  void aVolumeThatClaimsMoreThanItsPartitionStaysInside() throws IOException {
    MemoryDisk disk = new MemoryDisk(4 << 20);
    var table = PartitionPlan.of(Scheme.AHDI).add(1 << 20, "GEM").addRest("RAW").writeTo(disk);
    byte[] volume = Files.readAllBytes(Image.mkfs(directory, 2048).path);
    disk.write(table.partitions().get(0).start(), ByteBuffer.wrap(volume, 0, 1 << 20));

    try (MintFileSystem fs = MintImage.on(disk).partition(1).open()) {
      assertThat(fs.space().totalBytes()).isLessThan(1 << 20);
      Files.write(fs.getPath("ALL"), Image.random((int) fs.space().freeBytes()));
      assertThatIOException().isThrownBy(() -> Files.write(fs.getPath("MORE"), new byte[1]));
    }

    ByteBuffer next = ByteBuffer.allocate(1 << 20);
    disk.read(table.partitions().get(1).start(), next);
    assertThat(next.flip()).isEqualTo(ByteBuffer.allocate(1 << 20));
  }
}

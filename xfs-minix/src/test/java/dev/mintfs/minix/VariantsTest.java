package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class VariantsTest {
  static List<String> variants() {
    return List.of(
        "minix1",
        "minix1 nameLength=14",
        "minix1 byteOrder=big",
        "minix1 byteOrder=big nameLength=14 bitmapWord=8",
        "minix1 zoneSize=2K",
        "minix2",
        "minix2 nameLength=14",
        "minix2 byteOrder=big bitmapWord=32",
        "minix2 byteOrder=big nameLength=14 bitmapWord=64",
        "minix3",
        "minix3 byteOrder=big",
        "minix3 blockSize=4K",
        "minix3 blockSize=32K",
        "minix3 blockSize=2K zoneSize=16K byteOrder=big",
        "mint",
        "mint nameLength=14",
        "mint nameLength=30",
        "mint nameLength=126",
        "mint nameLength=254");
  }

  @ParameterizedTest
  @MethodSource("variants")
  void seededOperationsLeaveASoundVolume(String variant) throws IOException {
    MemoryDisk disk = Images.formatted(variant, FsckMinix.reads(variant) ? 3 << 20 : 16 << 20);
    Map<String, String> expected;
    try (MintFileSystem fs = Images.on(disk).cacheSize(100 << 10).open()) {
      expected = Churn.run(fs, variant.hashCode(), 400);
    }

    try (MintFileSystem fs = Images.on(disk).open()) {
      assertThat(Images.hashes(fs.getPath("/"))).isEqualTo(expected);
    }
    assertThat(Images.on(disk).check()).isEmpty();
    if (FsckMinix.reads(variant)) {
      FsckMinix.requireContent(variant, disk.toByteArray());
    }
  }
}

package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BitOrderTest {
  private static final int INODE_MAP = 2048;
  private static final int ZONE_MAP = 3072;

  @ParameterizedTest
  @CsvSource({
    "8, 0300000000000000",
    "16, 0003000000000000",
    "32, 0000000300000000",
    "64, 0000000000000003"
  })
  void aFreshBitmapBeginsAsOnTheMachinesThatUseItsWord(int word, String hex) throws IOException {
    byte[] image = Images.formatted(variant(word), 1 << 20).toByteArray();
    assertThat(HexFormat.of().formatHex(image, INODE_MAP, INODE_MAP + 8)).isEqualTo(hex);
    assertThat(HexFormat.of().formatHex(image, ZONE_MAP, ZONE_MAP + 8)).isEqualTo(hex);
  }

  /** MINIX leaves the bits past the end clear, and a full first word looks alike in all orders. */
  @ParameterizedTest
  @ValueSource(ints = {8, 16, 32, 64})
  void withoutPaddingTheWordIsFoundUnlessBothMapsEndAtAWord(int word) throws IOException {
    MemoryDisk disk = Images.formatted(variant(word) + " inodes=191", 1040 << 10);
    for (int i = 0; i < 100; i++) {
      byte[] image = disk.toByteArray();
      Arrays.fill(image, INODE_MAP + 24, ZONE_MAP, (byte) 0);
      Arrays.fill(image, ZONE_MAP + 120, ZONE_MAP + 1024, (byte) 0);
      disk = MemoryDisk.of(image);
      try (MintFileSystem fs = Images.on(disk).open()) {
        Space space = fs.space();
        // With the reserved bit, so many are set. Whole words of them read alike in two orders.
        long inodeBits = space.totalNodes() - space.freeNodes() + 1;
        long zoneBits = space.totalBlocks() - space.freeBlocks() + 1;
        int alike = Math.max(16, word);
        boolean ambiguous = inodeBits % alike == 0 && zoneBits % alike == 0;
        assertThat(fs.details())
            .as("with %d files", i)
            .containsEntry("bitmapWord", ambiguous ? "unknown" : word);
      }
      try (MintFileSystem fs = Images.on(disk).option("bitmapWord", "" + word).open()) {
        Files.write(fs.getPath("/f" + i), new byte[1500]);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 16, 32, 64})
  void leakedBitsDoNotMislead(int word) throws IOException {
    byte[] image = Images.formatted(variant(word), 1 << 20).toByteArray();
    Arrays.fill(image, INODE_MAP, INODE_MAP + 8, (byte) 0xFF);
    Arrays.fill(image, ZONE_MAP, ZONE_MAP + 8, (byte) 0xFF);
    MemoryDisk disk = MemoryDisk.of(image);
    assertThat(Images.on(disk).repair())
        .extracting(Fault::kind)
        .containsExactly("lost-inodes", "lost-zones");
    FsckMinix.requireContent(variant(word), disk.toByteArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 16, 32, 64})
  void noiseInOneBitmapDoesNotOutvoteTheOther(int word) throws IOException {
    MemoryDisk made = Images.formatted(variant(word), 1 << 20);
    try (MintFileSystem fs = Images.on(made).open()) {
      Files.write(fs.getPath("/f"), new byte[900 << 10]);
    }
    for (int seed = 0; seed < 10; seed++) {
      byte[] image = made.toByteArray();
      System.arraycopy(Images.noise(seed, 512), 0, image, ZONE_MAP, 512);
      try (MintFileSystem fs = Images.on(MemoryDisk.of(image)).open()) {
        assertThat(fs.details()).containsEntry("bitmapWord", word);
      }
    }
  }

  @Test
  void bitmapsThatFitEveryWordAreReadButWrittenOnlyOnTheUsersWord() throws IOException {
    MemoryDisk made = Images.formatted(variant(32), 1 << 20);
    try (MintFileSystem fs = Images.on(made).open()) {
      Files.writeString(fs.getPath("/f"), "text");
    }
    byte[] image = made.toByteArray();
    Arrays.fill(image, INODE_MAP, ZONE_MAP + 1024, (byte) 0xFF);
    MemoryDisk disk = MemoryDisk.of(image);

    try (MintFileSystem fs = Images.on(disk).open()) {
      assertThat(Files.readString(fs.getPath("/f"))).isEqualTo("text");
      assertThatIOException()
          .isThrownBy(() -> Files.delete(fs.getPath("/f")))
          .withMessageContaining("bitmapWord");
    }
    assertThatIOException()
        .isThrownBy(() -> Images.on(disk).repair())
        .withMessageContaining("bitmapWord");
    assertThat(disk.toByteArray()).isEqualTo(image);

    Images.on(disk).option("bitmapWord", "32").repair();
    FsckMinix.requireContent(variant(32), disk.toByteArray());
  }

  private static String variant(int word) {
    return "minix2 byteOrder=big bitmapWord=" + word;
  }
}

package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

final class SmallFilesTest {
  private static final int FILES = 400;

  @Test
  void theyStayCachedAlthoughTheirClustersWouldNotFit() throws IOException {
    MintImage image = MintImage.on(new MemoryDisk(8 << 20)).cacheSize(512 << 10).readAhead(false);
    try (MintFileSystem fs = image.type("fat12").create()) {
      writeAll(fs, "first ");
    }
    try (MintFileSystem fs = image.open()) {
      assertThat(fs.space().blockSize() * FILES).isGreaterThan(512 << 10);
      readAll(fs, "first ");
      long reads = fs.cacheStats().reads();
      readAll(fs, "first ");
      assertThat(fs.cacheStats().reads()).isEqualTo(reads);
      writeAll(fs, "second ");
      readAll(fs, "second ");
    }
  }

  private static void writeAll(MintFileSystem fs, String round) throws IOException {
    for (int i = 0; i < FILES; i++) {
      Files.writeString(fs.getPath("f" + i), round + i);
    }
  }

  private static void readAll(MintFileSystem fs, String round) throws IOException {
    for (int i = 0; i < FILES; i++) {
      assertThat(Files.readString(fs.getPath("f" + i))).isEqualTo(round + i);
    }
  }
}

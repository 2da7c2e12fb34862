package dev.mintfs.bfs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The kit on a driver that does not declare writing, as any driver starts out. */
class ReadOnlyDriverTest extends XfsConformance {
  private Xfs driver;

  @BeforeAll
  void withdrawWriting(@TempDir Path scratch) throws Exception {
    driver = Variant.of(scratch, "BfsVolume.java", "Feature.WRITE, ", "").driver();
  }

  @Override
  protected Xfs driver() {
    return driver;
  }

  @Override
  protected TestVolume volume() throws IOException {
    byte[] content = new byte[3000];
    new Random(1).nextBytes(content);
    MemoryDisk disk = new MemoryDisk(64 << 10);
    try (FileSystem fs = MintImage.on(disk).type("bfs").create()) {
      Files.write(fs.getPath("/unix"), content);
      Files.createFile(fs.getPath("/empty"));
    }
    return TestVolume.prepared(disk.toByteArray()).holding("/unix", content);
  }

  @Test
  void testsThatWriteAreNotGenerated() throws IOException {
    assertThat(behaviour()).isEmpty();
    assertThat(powerCuts()).isEmpty();
    assertThat(reading()).isNotEmpty();
  }
}

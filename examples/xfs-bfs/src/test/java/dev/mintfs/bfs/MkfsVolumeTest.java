package dev.mintfs.bfs;

import dev.mintfs.testing.Tool;
import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** The kit on a volume from util-linux, whose inode table ends within a block. */
class MkfsVolumeTest extends XfsConformance {
  @TempDir static Path directory;

  @Override
  protected Xfs driver() {
    return new Bfs();
  }

  @Override
  protected TestVolume volume() throws IOException {
    Path image = Files.write(directory.resolve("bfs.img"), new byte[400 << 10]);
    Tool.named("mkfs.bfs").run("-N", 50, image).orFail();
    return TestVolume.prepared(Files.readAllBytes(image));
  }

  @Override
  protected Effort effort() {
    return Effort.standard().withOperations(500).withCutPoints(200).withFuzzCases(50);
  }
}

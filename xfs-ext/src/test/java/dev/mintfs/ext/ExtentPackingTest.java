package dev.mintfs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Trees of extents after random writes, which e2fsck must not want to optimise. */
class ExtentPackingTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "ext4, 300",
    "ext4, 9000",
    "ext4 features=^has_journal, 9000",
    "ext4 blockSize=4K, 1500"
  })
  void randomWritesLeaveAPackedTree(String variant, int writes) throws IOException {
    Path image = Images.format(scratch.resolve("disk"), "16M", variant);
    int block = (int) E2fs.number(image, "stats", "^Block size: +(\\d+)");
    byte[] expected = new byte[(2 * writes - 1) * block];

    Images.change(image, fs -> scatter(fs.getPath("/f"), expected, block));

    E2fs.debugfs(image, "dump /f " + scratch.resolve("f"));
    assertThat(Images.md5(Files.readAllBytes(scratch.resolve("f"))))
        .isEqualTo(Images.md5(expected));
  }

  @ParameterizedTest
  @CsvSource({"ext4", "ext4 features=^has_journal"})
  void aCutWhilePackingLosesNothing(String variant) throws IOException {
    Path image = Images.format(scratch.resolve("disk"), "3M", variant);
    PowerCutDisk disk = new PowerCutDisk(MemoryDisk.of(Files.readAllBytes(image)));
    byte[] expected = new byte[1399 * 1024];
    int synced;
    try (MintFileSystem fs = Images.on(disk).open()) {
      scatter(fs.getPath("/f"), expected, 1024);
      fs.sync();
      synced = disk.writes();
    }

    int cuts = Images.effort(6, 200);
    for (int i = 0; i < cuts; i++) {
      int write = synced + 1 + i * (disk.writes() - synced) / cuts;
      Files.write(image, disk.afterCut(write, i).toByteArray());
      assertThat(Images.at(image).repair()).allMatch(Fault::repaired);
      Tool.named("e2fsck").run("-fn", image).orFail();
      assertThat(Images.sums(Images.at(image))).containsEntry("./f", Images.md5(expected));
    }
  }

  /** Writes every other block of a file and of its model, in a random order. */
  private static void scatter(Path file, byte[] model, int block) throws IOException {
    List<Integer> order =
        new ArrayList<>(IntStream.rangeClosed(0, model.length / block / 2).boxed().toList());
    Collections.shuffle(order, new Random(1));
    for (int i : order) {
      byte[] bytes = Images.bytes(i, block);
      System.arraycopy(bytes, 0, model, 2 * i * block, block);
      Images.write(file, 2L * i * block, bytes);
    }
  }
}

package dev.mintfs.fat;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The corners of the format that random workloads seldom reach. */
class PowerCutTest {
  private static final int OUTCOMES_PER_WRITE = Boolean.getBoolean("mintfs.long") ? 24 : 8;

  @TempDir Path directory;

  /** The FAT12 entries of clusters 341 and 682 are split between two sectors. */
  @ParameterizedTest
  @ValueSource(ints = {340, 341, 682})
  void aDirectoryGrowsSafelyAtASplitEntry(int cluster) throws IOException {
    Image image = filledUpTo(cluster);
    Host.mtools("mmd", image.path, "::DIR");
    assertThat(image.firstCluster("DIR")).isEqualTo(cluster);

    cutEverywhere(
        image,
        fs -> {
          for (int i = 0; i < 40; i++) {
            Files.createFile(fs.getPath("DIR/F" + i));
          }
        },
        fs -> assertThat(Image.names(fs, "DIR")).allMatch(name -> name.matches("F\\d+")));
  }

  @ParameterizedTest
  @ValueSource(ints = {341, 682})
  void aFileGrowsSafelyAtASplitEntry(int cluster) throws IOException {
    Image image = filledUpTo(cluster);
    byte[] piece = Image.random(512);
    image.put("FILE", piece);

    cutEverywhere(
        image,
        fs -> Files.write(fs.getPath("FILE"), piece, APPEND),
        fs -> assertThat(Files.readAllBytes(fs.getPath("FILE"))).startsWith(piece).endsWith(piece));
  }

  @Test
  void aNameOfSeveralSectorsAppearsAndGoesInOneStep() throws IOException {
    Image image = Image.mkfs(directory, 360);
    List<String> names = List.of("a".repeat(255), "A".repeat(255), "b".repeat(230));
    image.create(names.get(0));

    cutEverywhere(
        image,
        fs -> {
          Files.move(fs.getPath(names.get(0)), fs.getPath(names.get(1)), ATOMIC_MOVE);
          Files.move(fs.getPath(names.get(1)), fs.getPath(names.get(2)), ATOMIC_MOVE);
        },
        fs -> {
          List<String> listed = Image.names(fs, "/");
          assertThat(listed).containsAnyElementsOf(names).noneMatch(name -> name.length() < 230);
          assertThat(fs.getPath(listed.get(0))).hasContent(names.get(0));
        });
  }

  @Test
  void savingByRenameAlwaysLeavesTheOldContentsUnderAName() throws IOException {
    Image image = Image.mkfs(directory, 360);
    // The gap draws the new name to the first sector, while the old one is in the second.
    image.create("Gap", "x".repeat(169), "NOTES", "BAK/KEEP");
    image.use(fs -> Files.delete(fs.getPath("Gap")));

    cutEverywhere(
        image,
        fs -> {
          Files.move(fs.getPath("NOTES"), fs.getPath("BAK/NOTES"));
          Files.writeString(fs.getPath("Notes"), "new");
        },
        fs -> {
          Path old = fs.getPath(Files.exists(fs.getPath("BAK/NOTES")) ? "BAK/NOTES" : "NOTES");
          assertThat(old).hasContent("NOTES");
        });
  }

  private Image filledUpTo(int cluster) throws IOException {
    Image image = Image.mkfs(directory, 400, "-s1");
    image.put("BALLAST", Image.random((cluster - 2) * 512));
    return image;
  }

  /** Requires a state after every cut, both before and after a repair that leaves no fault. */
  private static void cutEverywhere(Image image, Image.Use work, Image.Use state)
      throws IOException {
    PowerCutDisk disk = new PowerCutDisk(MemoryDisk.of(Files.readAllBytes(image.path)));
    try (MintFileSystem fs = MintImage.on(disk).backgroundWriteBack(false).open()) {
      work.on(fs);
    }
    List<MemoryDisk> outcomes = new ArrayList<>();
    for (int cut = 0; cut < disk.writes() * OUTCOMES_PER_WRITE; cut++) {
      outcomes.add(disk.afterCut(1 + cut / OUTCOMES_PER_WRITE, cut));
    }
    assertThat(outcomes).isNotEmpty();
    for (MemoryDisk outcome : outcomes) {
      MintImage left = MintImage.on(outcome);
      try (MintFileSystem fs = left.open()) {
        state.on(fs);
      }
      left.repair();
      assertThat(left.check()).isEmpty();
      try (MintFileSystem fs = left.open()) {
        state.on(fs);
      }
    }
  }
}

package dev.mintfs.ext;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Power cuts and killed processes, judged by e2fsck. {@link LinuxTest} has Linux judge others. */
class CrashTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-t ext3",
        "-t ext4",
        "-t ext4 -O inline_data,orphan_file,^metadata_csum,uninit_bg",
        "-t ext2",
        "-t ext4 -O ^has_journal"
      })
  void aCutLeavesAVolumeThatEveryoneRecovers(String options) throws IOException {
    for (int seed = 0; seed < Images.effort(1, 8); seed++) {
      Path image = E2fs.make(scratch.resolve("disk"), "4M", options);
      for (Map.Entry<Path, Integer> cut : Crash.cut(image, seed, Images.effort(4, 50)).entrySet()) {
        judge(cut.getKey(), cut.getValue());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t ext4", "-t ext2"})
  void soDoesAKill(String options) throws IOException, InterruptedException {
    for (int seed = 0; seed < Images.effort(1, 20); seed++) {
      Path image = E2fs.make(scratch.resolve("disk"), "16M", options);
      judge(image, Crash.kill(image, seed));
    }
  }

  private void judge(Path image, int rounds) throws IOException {
    boolean journalled = E2fs.header(image).contains("has_journal");
    Path byE2fsck = Files.copy(image, scratch.resolve("by-e2fsck"), REPLACE_EXISTING);
    Path written = Files.copy(image, scratch.resolve("written"), REPLACE_EXISTING);
    Map<String, String> shown = Images.sums(Images.at(image));
    assertThat(shown).containsAllEntriesOf(Crash.kept(rounds));

    if (journalled) {
      E2fs.replay(byE2fsck);
      E2fs.requireSilent(byE2fsck);
      assertThat(Images.sums(Images.at(byE2fsck))).isEqualTo(shown);
      Images.change(written, fs -> Files.createDirectory(fs.getPath("/after")));
      assertThat(Images.sums(Images.at(written))).isEqualTo(shown);
    } else {
      Tool.Result result = Tool.named("e2fsck").run("-fy", byE2fsck);
      assertThat(result.status()).as(result.output()).isLessThan(2);
      // Its own repair may leave it a tree to optimise, which is no fault.
      Tool.named("e2fsck").run("-fn", byE2fsck).orFail();
      assertThat(Images.sums(Images.at(byE2fsck))).containsAllEntriesOf(Crash.kept(rounds));
    }

    assertThat(Images.at(image).repair()).allMatch(Fault::repaired);
    Images.requireSound(image);
    assertThat(Images.sums(Images.at(image))).containsAllEntriesOf(Crash.kept(rounds));
  }
}

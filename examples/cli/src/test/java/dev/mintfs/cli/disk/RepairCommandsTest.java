package dev.mintfs.cli.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.cli.Mintfs.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A floppy on which file B starts in the middle of file A. */
class RepairCommandsTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;
  private byte[] damaged;

  private void damage(int sizeOfA) throws IOException {
    mintfs = new Mintfs(directory);
    image = directory.resolve("a.img");
    byte[] bytes = new byte[sizeOfA];
    new Random(1).nextBytes(bytes);
    Files.write(directory.resolve("A"), bytes);
    Files.writeString(directory.resolve("B"), "b".repeat(1000));
    mintfs.ok("format", "a.img", "--type", "fat", "--size", "360K");
    mintfs.ok("put", "a.img", "A", "B", "/");
    damaged = Files.readAllBytes(image);
    damaged[5 * 512 + 32 + 26] = 3;
    damaged[5 * 512 + 32 + 27] = 0;
    Files.write(image, damaged);
  }

  @Test
  void aDamagedVolumeIsWrittenOnlyAfterARepairOrOnRequest() throws IOException {
    damage(5000);
    assertThat(mintfs.fails(1, "rm", "a.img", "B")).contains("check --repair", "--allow-damaged");
    assertThat(image).hasBinaryContent(damaged);
    mintfs.ok("mkdir", "a.img", "--allow-damaged", "D");

    assertThat(mintfs.run("check", "a.img", "--repair").status()).isEqualTo(1);
    mintfs.ok("rm", "a.img", "B");
    assertThat(mintfs.fails(1, "undo", "a.img")).contains("has changed");
  }

  @Test
  void aRepairNamesItsUndoFileAndIsTakenBack() throws IOException {
    damage(5000);
    Result planned = mintfs.run("check", "a.img", "--repair", "--dry-run");
    assertThat(planned.status()).isEqualTo(4);
    assertThat(planned.out()).contains("planned: gave it its own copy", "nothing was changed");
    assertThat(image).hasBinaryContent(damaged);

    assertThat(mintfs.run("check", "a.img", "--repair").out()).contains("a.img.mintfs-undo");
    mintfs.ok("check", "a.img", "--repair");
    mintfs.ok("undo", "a.img");

    assertThat(image).hasBinaryContent(damaged);
    assertThat(mintfs.fails(1, "undo", "a.img")).contains("no repair to take back");
  }

  @Test
  void aRepairThatWouldLoseAFileSaysHowToSaveIt() throws IOException {
    damage(353 << 10);
    Result refused = mintfs.run("check", "a.img", "--repair");
    assertThat(refused.status()).isEqualTo(4);
    assertThat(refused.out()).contains("/B: would be lost", "with get", "--allow-loss");
    assertThat(mintfs.run("check", "a.img", "--repair", "--json").out())
        .contains("\"lost\": true", "\"refusal\"")
        .doesNotContain("\"repaired\": true");
    assertThat(image).hasBinaryContent(damaged);

    assertThat(mintfs.run("check", "a.img", "--repair", "--allow-loss").status()).isEqualTo(1);
    mintfs.ok("check", "a.img");
    assertThat(mintfs.fails(2, "check", "a.img", "--dry-run")).contains("needs --repair");
  }
}

package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What somebody tries who has not read the manual. */
final class NewcomerTest {
  @TempDir Path directory;
  private Mintfs mintfs;

  @BeforeEach
  void start() {
    mintfs = new Mintfs(directory);
  }

  @Test
  void nameOrSizeOfAFloppySaysItsType() throws IOException {
    mintfs.ok("format", "x.st");
    mintfs.ok("format", "x.MSA", "--size", "1.44M");
    mintfs.ok("format", "x.img", "--size", "1.44M");

    assertThat(directory.resolve("x.st")).hasSize(720 << 10);
    assertThat(mintfs.ok("info", "x.st")).contains("TOS");
    assertThat(mintfs.ok("info", "x.MSA")).contains("TOS");
    assertThat(mintfs.ok("info", "x.img")).contains("FAT12").doesNotContain("TOS");
    assertThat(mintfs.fails(1, "format", "x.st")).contains("--force");
    assertThat(mintfs.fails(2, "format", "y.img", "--size", "64M")).contains("--type is missing");
  }

  @Test
  void commandsOfOtherSystemsSuggestOurs() {
    assertThat(mintfs.fails(2, "cp", "a", "b")).contains("did you mean put or get?");
    assertThat(mintfs.fails(2, "tree", "a")).contains("did you mean ls -R?");
    assertThat(mintfs.fails(2, "DIR", "a")).contains("did you mean ls?");
    assertThat(mintfs.fails(2, "fromat", "a")).contains("did you mean format?");
  }

  @Test
  void getSaysThatItMadeADirectoryAndOffersAs() throws IOException {
    Files.writeString(Files.createDirectories(directory.resolve("d/SUB")).resolve("A.TXT"), "a");
    mintfs.ok("format", "x.st", "--from", "d");

    assertThat(mintfs.fails(0, "get", "x.st", "SUB/A.TXT", "new.txt"))
        .contains("directory", "--as");
    assertThat(directory.resolve("new.txt/A.TXT")).hasContent("a");
    assertThat(mintfs.run("get", "x.st", "SUB/A.TXT", "out/").err()).isEmpty();
    mintfs.ok("get", "x.st", "SUB/A.TXT", "--as", "b.txt");
    mintfs.ok("get", "x.st", "SUB/A.TXT", "--as", "b.txt");
    mintfs.ok("get", "x.st", "SUB", "--as", "other");
    assertThat(directory.resolve("b.txt")).hasContent("a");
    assertThat(directory.resolve("other/A.TXT")).hasContent("a");
    assertThat(mintfs.fails(1, "get", "x.st", "SUB/A.TXT", "--as", "x.st")).contains("itself");
    assertThat(mintfs.fails(1, "get", "x.st", "SUB/A.TXT", "--as", "out")).contains("directory");
    assertThat(mintfs.fails(2, "get", "x.st", "SUB", "SUB", "--as", "c")).contains("one file");
  }

  @Test
  void checkTakesAllVolumesAndExitsAsForTheWorst() throws IOException {
    mintfs.ok(
        "partition", "d.img", "--table", "mbr", "--size", "8M", "2M", "1M:swap", "rest:minix");
    mintfs.ok("format", "d.img", "-p", 1, "--type", "fat");
    mintfs.ok("format", "d.img", "-p", 3, "--type", "minix3");
    assertThat(mintfs.ok("check", "d.img"))
        .contains("partition 1: clean", "partition 2: skipped", "partition 3: clean");

    Path image = directory.resolve("d.img");
    long start = MintImage.at(image).inspect().volumes().get(0).offset();
    byte[] bytes = Files.readAllBytes(image);
    bytes[(int) start + 512 * bytes[(int) start + 14] + 30] = -1;
    Files.write(image, bytes);
    Mintfs.Result result = mintfs.run("check", "d.img", "--stats");
    assertThat(result.status()).isEqualTo(4);
    assertThat(result.out()).contains("use --repair -p 1", "partition 3: clean");
    assertThat(mintfs.run("check", "d.img", "--json").out())
        .contains("volumes", "faulty", "skipped");
    assertThat(mintfs.fails(8, "check", "d.img", "--repair")).contains("-p N");
  }

  @Test
  void diskThatIsCutBetweenPartitionsIsNotClean() throws IOException {
    mintfs.ok("partition", "d.img", "--table", "mbr", "--size", "4M", "1M", "1M", "1M");
    for (int partition = 1; partition <= 3; partition++) {
      mintfs.ok("format", "d.img", "-p", partition, "--type", "fat");
    }
    Path image = directory.resolve("d.img");
    for (int left = 2; left >= 1; left--) {
      int end = (int) MintImage.at(image).inspect().volumes().get(left).offset();
      Files.write(image, Arrays.copyOf(Files.readAllBytes(image), end));
      Mintfs.Result result = mintfs.run("check", "d.img");
      assertThat(result.status()).isEqualTo(4);
      assertThat(result.out()).contains("the image ends before partition " + (left + 1));
      mintfs.ok("check", "d.img", "-p", left);
    }
  }
}

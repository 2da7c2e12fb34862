package dev.mintfs.cli.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The file commands on a volume that util-linux made. */
final class MinixFilesTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;

  @BeforeEach
  void makeVolume() throws IOException {
    mintfs = new Mintfs(directory);
    image = Files.write(directory.resolve("m.img"), new byte[1 << 20]);
    Tool.named("mkfs.minix").run("-3", image).orFail();
    Files.writeString(directory.resolve("sh"), "shell");
    mintfs.ok("mkdir", "m.img", "bin");
    mintfs.ok("put", "m.img", "sh", "bin");
  }

  @Test
  void linksModesAndOwnersAreStoredAndListed() throws IOException {
    mintfs.ok("ln", "m.img", "bin/sh", "bin/ash");
    mintfs.ok("ln", "m.img", "-s", "bin/sh", "/");
    mintfs.ok("chown", "m.img", "-R", "7:8", "bin");
    mintfs.ok("chmod", "m.img", "4777", "sh");
    mintfs.ok("chmod", "m.img", "-w", "bin/ash");
    assertThat(Tool.named("fsck.minix").run("-flv", image).orFail())
        .containsPattern("104555 +2 /bin/ash");
    assertThat(mintfs.ok("ls", "-lR", "m.img"))
        .containsPattern("-r-sr-xr-x +2 +7 +8 +5 .* /bin/sh\n")
        .contains("/sh -> bin/sh\n");
  }

  @Test
  void aSparseFileLargerThanTheVolumeKeepsItsHoles() throws IOException {
    byte[] bytes = new byte[(5 << 20) + 100];
    for (int at : new int[] {0, 8191, 8192, (1 << 20) - 1, 3 << 20}) {
      bytes[at] = 1;
    }
    Files.write(directory.resolve("holes"), bytes);
    mintfs.fails(1, "put", "m.img", "holes", "/");
    mintfs.ok("put", "m.img", "--sparse", "holes", "/");
    mintfs.ok("put", "m.img", "--sparse", "holes", "/");
    mintfs.ok("get", "m.img", "holes", "out");
    assertThat(directory.resolve("out/holes")).hasBinaryContent(bytes);
    Tool.named("fsck.minix").run("-f", image).orFail();
  }

  @Test
  void aSmallFileThatDoesNotFitChangesNoByte() throws IOException {
    Files.write(directory.resolve("large"), new byte[1 << 20]);
    byte[] before = Files.readAllBytes(image);
    mintfs.fails(1, "put", "m.img", "large", "/");
    assertThat(image).hasBinaryContent(before);
  }

  @Test
  void namesThatAreNotUtf8KeepTheirBytesBothWays() throws IOException {
    String make =
        "cd \"$0\"; n=$(printf 'caf\\351'); mkdir -p in/$n; echo x > in/$n/%$n;"
            + " ln -s ../in/$n in/near; ln -s /$n/x in/far";
    Tool.named("sh").run("-c", make, directory).orFail();
    mintfs.ok("put", "m.img", "in", "/");
    mintfs.ok("get", "m.img", "in", "out");
    assertThat(Files.readString(image, ISO_8859_1)).contains("%caf\351\0");
    Tool.named("diff")
        .run("-r", "--no-dereference", directory.resolve("in"), directory.resolve("out/in"))
        .orFail();
  }

  @Test
  void removingALinkToADirectoryKeepsWhatIsInIt() {
    mintfs.ok("ln", "m.img", "-s", "bin", "link");
    mintfs.ok("rm", "m.img", "-r", "link");
    assertThat(mintfs.ok("ls", "-R", "m.img")).isEqualTo("/bin\n/bin/sh\n");
  }

  @Test
  void caseBackslashesAndLeadingDotsCount() {
    mintfs.ok("mkdir", "m.img", "a\\b", ".hidden", "[x]");
    mintfs.fails(1, "ls", "m.img", "BIN");
    assertThat(mintfs.ok("ls", "-d", "m.img", "*")).isEqualTo("/[x]\n/a\\b\n/bin\n");
    assertThat(mintfs.ok("ls", "-d", "m.img", "[x]")).isEqualTo("/[x]\n");
  }

  @Test
  void accentsMatchWhetherComposedOrNot() {
    mintfs.ok("put", "m.img", "sh", "cafe\u0301");
    assertThat(mintfs.ok("cat", "m.img", "caf\u00e9")).isEqualTo("shell");
  }

  @Test
  void ownerThatTheFormatCannotHoldIsRefused() {
    String before = mintfs.ok("ls", "-l", "m.img");
    assertThat(mintfs.fails(1, "chown", "m.img", "5:70000", "bin")).contains("group 70000");
    assertThat(mintfs.ok("ls", "-l", "m.img")).isEqualTo(before);
  }

  @Test
  void controlCharactersInNamesAreNeverPrinted() {
    mintfs.ok("mkdir", "m.img", "\033[2Jx");
    assertThat(mintfs.ok("ls", "m.img")).isEqualTo("\\x1b[2Jx\nbin\n");
    assertThat(mintfs.ok("ls", "m.img", "--json")).contains("\\u001b[2Jx").doesNotContain("\033");
    assertThat(mintfs.fails(1, "cat", "m.img", "?*x")).contains("\\x1b[2Jx");
  }

  @Test
  void directoryThatContainsTheRootIsNotFollowed() throws IOException {
    mintfs.ok("mkdir", "-p", "m.img", "old/the-loop");
    byte[] bytes = Files.readAllBytes(image);
    // A V3 entry starts with its 32-bit inode number, and the root's is 1.
    bytes[new String(bytes, ISO_8859_1).indexOf("the-loop") - 4] = 1;
    Files.write(image, bytes);
    assertThat(mintfs.fails(1, "ls", "-R", "m.img")).contains("the-loop", "damaged");
    mintfs.fails(1, "rm", "-r", "m.img", "old");
    assertThat(mintfs.ok("cat", "m.img", "bin/sh")).isEqualTo("shell");
  }
}

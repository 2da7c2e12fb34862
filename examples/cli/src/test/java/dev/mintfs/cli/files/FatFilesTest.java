package dev.mintfs.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The file commands on a volume that dosfstools made, judged by mtools and {@code fsck.fat}. */
final class FatFilesTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;

  @BeforeEach
  void makeVolume() throws IOException {
    mintfs = new Mintfs(directory);
    image = directory.resolve("a.img");
    Tool.named("mkfs.fat").run("-C", image, 720).orFail();
    Files.createDirectories(directory.resolve("Auto/sub"));
    Files.writeString(directory.resolve("Auto/DEMO.PRG"), "demo");
    Files.writeString(directory.resolve("Auto/Read me.txt"), "read");
    Files.writeString(directory.resolve("Auto/sub/BARE"), "bare");
    mtools("mcopy", "-s", directory.resolve("Auto"), "::");
  }

  private String mtools(String tool, Object... arguments) throws IOException {
    Tool.named("fsck.fat").run("-n", image).orFail();
    return Tool.named(tool)
        .run(Stream.concat(Stream.of("-i", image), Stream.of(arguments)).toArray())
        .orFail();
  }

  @Test
  void putStoresStandardInputUnlessItIsTooLargeOrHasNoName() throws IOException {
    byte[] text = "piped".getBytes(StandardCharsets.UTF_8);
    assertThat(mintfs.runWithInput(text, "put", image, "-", "Auto/DEMO.PRG").status()).isZero();
    assertThat(mintfs.runWithInput(new byte[1 << 20], "put", image, "-", "Auto/DEMO.PRG").err())
        .contains("no space left");
    assertThat(mintfs.fails(2, "put", image, "-", "Auto")).contains("DEST must name the file");
    assertThat(contents("::Auto/DEMO.PRG")).isEqualTo("piped");
  }

  @Test
  void commonSlipsNameTheWayOut() {
    assertThat(mintfs.fails(1, "put", "Auto/DEMO.PRG", image, "/"))
        .contains("name the image first");
    assertThat(mintfs.fails(1, "put", image, "missing", "/")).contains("on the host");
    assertThat(mintfs.fails(1, "mkdir", image, "A/B")).contains("/A: no such", "-p");
    assertThat(mintfs.fails(1, "get", image, "Auto", "Auto/DEMO.PRG")).contains("use --as");
  }

  private String contents(String... files) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String file : files) {
      text.append(mtools("mtype", file));
    }
    return text.toString();
  }

  private List<String> tree() throws IOException {
    return mtools("mdir", "-/ab", "::").replace("::", "").lines().toList();
  }

  @Test
  void listsNamesInOrderAndTreesByFullPath() {
    assertThat(mintfs.ok("ls", "a.img", "auto")).isEqualTo("DEMO.PRG\nRead me.txt\nsub\n");
    assertThat(mintfs.ok("ls", "a.img", "-R", "AUTO/SUB")).isEqualTo("/Auto/sub/BARE\n");
    assertThat(mintfs.ok("ls", "a.img", "--json", "auto/demo.prg"))
        .contains("\"path\": \"/Auto/DEMO.PRG\", \"type\": \"file\", \"size\": 4");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/Auto/DEMO.PRG",
        "auto/demo.prg",
        "\\AUTO\\Demo.prg",
        "A:\\a*\\*.prg",
        "::/auto/de?o.*"
      })
  void takesPathsAsDosUsersTypeThem(String path) {
    assertThat(mintfs.ok("cat", "a.img", path)).isEqualTo("demo");
  }

  @Test
  void starDotStarMatchesNamesWithoutADot() {
    assertThat(mintfs.ok("cat", "a.img", "auto/sub/*.*")).isEqualTo("bare");
  }

  @Test
  void readingLeavesTheImageAlone() throws IOException {
    Files.setLastModifiedTime(image, FileTime.fromMillis(0));
    mintfs.ok("get", "a.img", "/", "out");
    mintfs.ok("attrib", "a.img", "-R", "/");
    mintfs.ok("label", "a.img");
    mintfs.ok("info", "a.img", "--map");
    mintfs.ok("check", "a.img");
    assertThat(directory.resolve("out/Auto/sub/BARE")).hasContent("bare");
    assertThat(Files.getLastModifiedTime(image).toMillis()).isZero();
  }

  @Test
  void errorNamesImagePathAndCause() {
    assertThat(mintfs.fails(1, "cat", "a.img", "nope"))
        .startsWith("mintfs: a.img: /nope: no such file");
    assertThat(mintfs.fails(1, "cat", "a.img", "auto")).contains("/auto: is a directory");
    assertThat(mintfs.fails(1, "ls", "b.img")).contains("b.img: no such file");
    assertThat(mintfs.fails(1, "ls", "Auto/DEMO.PRG")).startsWith("mintfs: Auto/DEMO.PRG: ");
    assertThat(mintfs.fails(1, "chmod", "a.img", "644", "auto")).contains("see attrib");
    assertThat(mintfs.fails(1, "ln", "a.img", "-s", "auto", "link")).contains("no symbolic links");
  }

  @Test
  void putGoesIntoADirectoryOrTakesTheName() throws IOException {
    Files.writeString(directory.resolve("new.txt"), "new");
    mintfs.ok("put", "a.img", "new.txt", "auto");
    mintfs.ok("put", "a.img", "new.txt", "auto/demo.prg");
    mintfs.ok("put", "a.img", "Auto/sub", "copy");
    mintfs.ok("put", "a.img", "Auto/sub/.", "/");
    assertThat(contents("::Auto/new.txt", "::Auto/DEMO.PRG", "::copy/BARE", "::BARE"))
        .isEqualTo("newnewbarebare");
    mintfs.fails(1, "put", "a.img", "new.txt", "missing/");
    mintfs.fails(1, "put", "a.img", "new.txt", "Auto", "BARE");
  }

  @Test
  void putThatDoesNotFitKeepsTheFileItWouldReplace() throws IOException {
    Files.write(directory.resolve("big"), new byte[800 << 10]);
    assertThat(mintfs.fails(1, "put", "a.img", "big", "auto/demo.prg")).contains("space");
    assertThat(contents("::Auto/DEMO.PRG")).isEqualTo("demo");
  }

  @Test
  void moveKeepsTheStoredCaseAndCanChangeIt() throws IOException {
    mintfs.ok("mv", "a.img", "auto/demo.prg", "auto/*.txt", "/");
    mintfs.ok("mv", "a.img", "auto", "AUTO");
    assertThat(tree())
        .containsExactlyInAnyOrder(
            "/AUTO/", "/AUTO/sub/", "/AUTO/sub/BARE", "/DEMO.PRG", "/Read me.txt");
  }

  @Test
  void moveDoesNotLoseOneOfTwoFilesOfTheSameName() throws IOException {
    mintfs.ok("put", "a.img", "Auto/DEMO.PRG", "auto/bare");
    mintfs.fails(1, "mv", "a.img", "auto/bare", "auto/sub/bare", "/");
    assertThat(contents("::bare", "::Auto/sub/BARE")).isEqualTo("demobare");
  }

  @Test
  void removeChecksEveryPathFirst() throws IOException {
    List<String> before = tree();
    mintfs.fails(1, "rm", "a.img", "auto/demo.prg", "nope");
    mintfs.fails(1, "rm", "a.img", "auto/*");
    mintfs.fails(1, "rm", "a.img", "-r", "/");
    mintfs.fails(1, "rm", "a.img", "-r", "auto/sub/..");
    assertThat(tree()).isEqualTo(before);
    mintfs.ok("rm", "a.img", "-rf", "auto/*", "auto/sub", "nope");
    assertThat(tree()).containsExactly("/Auto/");
  }

  @Test
  void failedMkdirLeavesNoParents() throws IOException {
    mintfs.ok("mkdir", "-p", "a.img", "auto/x/y");
    mintfs.fails(1, "mkdir", "-p", "a.img", "new/bad|name");
    assertThat(tree()).contains("/Auto/x/y/").doesNotContain("/new/");
  }

  @Test
  void attribAndLabelAreSeenByMtools() throws IOException {
    mintfs.ok("attrib", "a.img", "+rh", "-a", "auto/demo.prg");
    mintfs.ok("attrib", "a.img", "-h", "+S", "auto/demo.prg");
    mintfs.ok("label", "a.img", "GAMES");
    assertThat(mtools("mattrib", "::Auto/DEMO.PRG")).matches("\\s+S\\s+R\\s+::.*\n");
    assertThat(mintfs.ok("attrib", "a.img", "Auto/DEMO.PRG")).isEqualTo("r-s- /Auto/DEMO.PRG\n");
    assertThat(mtools("mlabel", "-s", "::")).contains("GAMES");
  }

  @Test
  void timezoneDecidesTheStoredTime() throws IOException {
    Files.setLastModifiedTime(
        directory.resolve("Auto/DEMO.PRG"), FileTime.from(Instant.parse("2001-02-03T04:06:00Z")));
    mintfs.ok("put", "a.img", "Auto/DEMO.PRG", "/", "--timezone", "Asia/Tokyo");
    assertThat(mtools("mdir", "::DEMO.PRG")).contains("2001-02-03  13:06");
    assertThat(mintfs.ok("ls", "-l", "a.img", "DEMO.PRG", "--timezone", "UTC"))
        .contains("2001-02-03 13:06");
  }

  @Test
  void statsGoToStandardError() {
    Mintfs.Result result =
        mintfs.run("cat", "a.img", "auto/demo.prg", "--stats", "--cache", "100K");
    assertThat(result.out()).isEqualTo("demo");
    assertThat(result.err()).containsPattern("misses +[1-9]").containsPattern("writes +0");
  }
}

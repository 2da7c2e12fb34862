package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.contents;
import static dev.mintfs.bundle.Fixtures.file;
import static dev.mintfs.bundle.Fixtures.random;
import static dev.mintfs.bundle.Fixtures.volume;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TreeCopyTest {
  private static final FileTime TIME = FileTime.fromMillis(1_000_000_000_000L);

  @TempDir Path temp;
  private final Recorder recorder = new Recorder();
  private final TreeCopy copy = new TreeCopy().listener(recorder);

  @Test
  void aTreeKeepsItsModesTimesAndLinksBothWaysAndOverItself() throws IOException {
    Path tree = temp.resolve("tree");
    Files.setAttribute(file(tree, "bin/run", "#!"), "unix:mode", 04755);
    Files.setAttribute(file(tree, "secret", "s"), "unix:mode", 0600);
    Files.write(tree.resolve("big"), random(1_300_000));
    Files.createLink(tree.resolve("bin/again"), tree.resolve("big"));
    Files.createSymbolicLink(tree.resolve("link"), Path.of("bin/../missing"));
    Files.setAttribute(tree.resolve("bin"), "unix:mode", 01750);
    for (String name : List.of("bin/run", "secret", "big", "bin")) {
      Files.setLastModifiedTime(tree.resolve(name), TIME);
    }
    Path out = temp.resolve("out");
    try (MintFileSystem fs = volume("minix3")) {
      for (int round = 0; round < 2; round++) {
        copy.putInto(List.of(tree), fs.getPath("/"));
        copy.get(List.of(fs.getPath("/")), out);
        for (Path root : List.of(fs.getPath("/tree"), out.resolve("tree"))) {
          assertThat(contents(root)).isEqualTo(contents(tree));
          assertThat(Files.isSameFile(root.resolve("big"), root.resolve("bin/again"))).isTrue();
          for (String name : List.of("bin/run", "secret", "big", "bin")) {
            String wanted = "unix:mode,lastModifiedTime";
            assertThat(Files.readAttributes(root.resolve(name), wanted))
                .isEqualTo(Files.readAttributes(tree.resolve(name), wanted));
          }
        }
      }
    }
  }

  @Test
  void mtoolsReadsWhatWasPutAndWhatFatLacksIsWarnedOf() throws IOException {
    Path tree = temp.resolve("tree");
    Files.setAttribute(file(tree, "sub/A long name.txt", "text"), "unix:mode", 0444);
    Files.createSymbolicLink(tree.resolve("file link"), Path.of("sub/A long name.txt"));
    Files.createSymbolicLink(tree.resolve("loop"), Path.of("."));
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type("fat").size(1440 << 10).create()) {
      copy.putInto(List.of(tree.resolve(".")), fs.getPath("/"));
      assertThat(Files.getAttribute(fs.getPath("sub/A long name.txt"), "dos:readonly"))
          .isEqualTo(true);
    }
    assertThat(recorder.warnings).hasSize(2);
    for (String name : List.of("::sub/A long name.txt", "::file link")) {
      assertThat(Tool.named("mtype").run("-i", image, name).orFail()).isEqualTo("text");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void theSpaceOfAReplacedFileCountsAsFreeButNoMore(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      long free = fs.space().freeBytes();
      Path target = Files.write(fs.getPath("f"), random(free * 2 / 3));
      Path source = Files.write(temp.resolve("f"), random(free + 1));
      assertThatThrownBy(() -> copy.putAs(source, target)).hasMessageContaining("/f: no space");
      assertThat(Files.mismatch(target, Files.write(source, random(free * 2 / 3)))).isEqualTo(-1);
      copy.putAs(Files.write(source, random(free * 3 / 4)), target);
      assertThat(contents(fs.getPath("/"))).isEqualTo(contents(temp));
    }
  }

  @Test
  void aFileIsReplacedInAFullRootDirectory() throws IOException {
    try (MintFileSystem fs = volume("tos", 720 << 10)) {
      for (int i = 0; i < 112; i++) {
        Files.writeString(fs.getPath("F" + i), "old");
      }
      copy.putInto(List.of(file(temp, "F7", "new")), fs.getPath("/"));
      assertThat(contents(fs.getPath("/"))).hasSize(112).containsEntry("F7", "new");
    }
  }

  @ParameterizedTest
  @CsvSource({"fat, old", "fat, new", "minix3, old", "minix3, new"})
  void aCancelledPutLeavesTheVolumeAsItWas(String type, String name) throws IOException {
    Path source = Files.write(temp.resolve(name), random(1_500_000));
    try (MintFileSystem fs = volume(type)) {
      Files.writeString(fs.getPath("old"), "precious");
      long free = fs.space().freeBytes();
      recorder.cancelAfter = 1;
      assertThatThrownBy(() -> copy.putInto(List.of(source), fs.getPath("/")))
          .isInstanceOf(InterruptedIOException.class);
      assertThat(recorder.bytes).isPositive();
      assertThat(contents(fs.getPath("/"))).isEqualTo(Map.of("old", "precious"));
      assertThat(fs.space().freeBytes()).isEqualTo(free);
    }
  }

  @Test
  void namesThatDifferOnlyInCaseAreAnErrorOnFat() throws IOException {
    try (MintFileSystem fs = volume("fat");
        FileSystem host = Fixtures.jimfs()) {
      Path tree = host.getPath("/tree");
      file(tree, "README", "first");
      file(tree, "readme", "second");
      assertThatThrownBy(() -> copy.putAs(tree, fs.getPath("t")))
          .isInstanceOf(FileAlreadyExistsException.class)
          .hasMessageContainingAll("/t/readme", "'README'");
      assertThat(fs.getPath("t/README")).hasContent("first");
    }
  }

  @Test
  void aMissingSourceIsFoundBeforeAnythingIsCopied() throws IOException {
    try (MintFileSystem fs = volume("minix3")) {
      List<Path> sources = List.of(file(temp, "a", "a"), temp.resolve("missing"));
      assertThatThrownBy(() -> copy.putInto(sources, fs.getPath("/")))
          .isInstanceOf(NoSuchFileException.class)
          .hasMessageContaining("missing");
      assertThat(contents(fs.getPath("/"))).isEmpty();
    }
  }

  @Test
  void theImageIsNeitherPutIntoItselfNorOverwrittenByAGet() throws IOException {
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type("minix3").size(1 << 20).create()) {
      copy.putAs(temp, fs.getPath("/"));
      assertThat(recorder.warnings).containsExactly("skipped: it is the image itself");
      Files.writeString(fs.getPath("disk.img"), "small");
      assertThatThrownBy(() -> copy.get(List.of(fs.getPath("/")), temp))
          .hasMessageContaining("the image itself");
    }
    assertThat(image).hasSize(1 << 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"minix1", "minix3"})
  void anOwnerThatTheFormatCannotHoldIsNoFailure(String type) throws IOException {
    try (MintFileSystem fs = volume(type);
        FileSystem host = Fixtures.jimfs()) {
      // Jimfs numbers groups as it first meets them.
      Path source = file(host.getPath("/"), "f", "text");
      for (int i = 0; (Integer) Files.getAttribute(source, "unix:gid") <= 0xFFFF; i++) {
        Files.setAttribute(
            source,
            "posix:group",
            host.getUserPrincipalLookupService().lookupPrincipalByGroupName("g" + i));
      }
      copy.putAs(source, fs.getPath("f"));
      assertThat(fs.getPath("f")).hasContent("text");
    }
  }

  @Test
  void holesComeOutAsZeros() throws IOException {
    try (MintFileSystem fs = volume("minix3");
        FileChannel channel = FileChannel.open(fs.getPath("f"), CREATE, WRITE)) {
      channel.write(UTF_8.encode("middle"), 1_500_000);
      fs.setSize(channel, 5_000_001);
      copy.get(List.of(fs.getPath("f")), temp);
      assertThat(Files.mismatch(temp.resolve("f"), fs.getPath("f"))).isEqualTo(-1);
    }
  }

  @Test
  void progressEndsAtWhatWasPlanned() throws IOException {
    file(temp, "tree/a", "12345");
    file(temp, "tree/sub/b", "123");
    try (MintFileSystem fs = volume("minix3")) {
      copy.countFirst(true).putInto(List.of(temp.resolve("tree")), fs.getPath("/"));
      assertThat(List.of(recorder.files, recorder.bytes))
          .isEqualTo(recorder.planned)
          .containsExactly(4L, 8L);
      recorder.planned = List.of();
      copy.get(List.of(fs.getPath("tree/sub")), temp.resolve("out"));
      assertThat(List.of(recorder.files, recorder.bytes))
          .isEqualTo(recorder.planned)
          .containsExactly(2L, 3L);
    }
  }

  private static final class Recorder implements CopyListener {
    final List<String> warnings = new ArrayList<>();
    List<Long> planned = List.of();
    long files;
    long bytes;
    long cancelAfter = Long.MAX_VALUE;

    @Override
    public void planned(long files, long bytes) {
      planned = List.of(files, bytes);
    }

    @Override
    public void progress(long files, long bytes) {
      this.files = files;
      this.bytes = bytes;
    }

    @Override
    public void warning(String path, String problem) {
      warnings.add(problem);
    }

    @Override
    public boolean cancelled() {
      return bytes >= cancelAfter;
    }
  }
}

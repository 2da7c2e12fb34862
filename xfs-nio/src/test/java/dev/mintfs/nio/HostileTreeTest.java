package dev.mintfs.nio;

import static dev.mintfs.nio.ScriptedXfs.ROOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class HostileTreeTest {
  private final ScriptedXfs image = new ScriptedXfs();
  private final List<String> failures = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private Path outside;
  private Path target;

  @BeforeEach
  void makeDirectories(@TempDir Path temp) throws IOException {
    outside = Files.createDirectory(temp.resolve("outside"));
    target = temp.resolve("target");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../outside/x", "..", ".", "", "a\0b"})
  void aNameThatIsAPathIsNotWritten(String name) {
    image.file(ROOT, name, "evil");
    image.file(ROOT, "good", "good");
    assertThatThrownBy(this::get).hasMessageContaining("impossible name");
    assertThat(outside).isEmptyDirectory();
    assertThat(target.resolve("good")).hasContent("good");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLinkFromTheImageIsNotFollowedByItsNamesakes(boolean nested) {
    long directory = nested ? image.directory(ROOT, "sub") : ROOT;
    image.add(directory, "d", NodeType.SYMLINK, outside.toString());
    image.file(image.directory(directory, "d"), "x", "evil");
    image.add(directory, "f", NodeType.SYMLINK, outside.resolve("f").toString());
    image.file(directory, "f", "evil");
    assertThatThrownBy(this::get).isInstanceOf(FileAlreadyExistsException.class);
    assertThat(failures).hasSize(2);
    assertThat(outside).isEmptyDirectory();
  }

  @Test
  void aLinkThatWasInTheTargetIsNotFollowed() throws IOException {
    Files.createDirectory(target);
    Files.createSymbolicLink(target.resolve("d"), outside);
    Files.createSymbolicLink(target.resolve("f"), outside.resolve("f"));
    image.file(image.directory(ROOT, "d"), "x", "evil");
    image.file(ROOT, "f", "new");
    assertThatThrownBy(this::get).isInstanceOf(NotDirectoryException.class);
    assertThat(outside).isEmptyDirectory();
    assertThat(target.resolve("f")).hasContent("new");
  }

  @Test
  void aDirectoryCycleEndsTheCopyAndAWalk() throws IOException {
    long a = image.directory(ROOT, "a");
    image.link(image.directory(a, "b"), a, "back");
    image.file(ROOT, "good", "good");
    assertThatThrownBy(this::get).hasMessageContaining("damaged");
    assertThat(failures).containsExactly("/a/b/back");
    assertThat(target.resolve("good")).hasContent("good");
    try (FileSystem fs = image.open();
        Stream<Path> walk = Files.walk(fs.getPath("/"))) {
      assertThatThrownBy(walk::toList).hasMessageContaining("contains itself");
    }
  }

  @Test
  void aVeryDeepTreeFailsWithoutOverflowingTheStack() throws IOException {
    long directory = ROOT;
    for (int i = 0; i < 5000; i++) {
      directory = image.directory(directory, "d");
    }
    try (FileSystem host = Jimfs.newFileSystem(Configuration.unix())) {
      target = host.getPath("/out");
      assertThatThrownBy(this::get).hasMessageContaining("1000 directories deep");
    }
  }

  @Test
  void aDamagedFileLeavesNothingAndSparesTheOldOne() throws IOException {
    Files.writeString(Files.createDirectory(target).resolve("old"), "precious");
    image.file(ROOT, "old", "damaged");
    image.file(ROOT, "new", "damaged");
    image.file(ROOT, "good", "good");
    assertThatThrownBy(this::get).hasMessageContaining("/old: damaged volume");
    assertThat(failures).containsExactly("/old", "/new");
    assertThat(target.toFile().list()).containsExactlyInAnyOrder("old", "good");
    assertThat(target.resolve("old")).hasContent("precious");
  }

  @Test
  void aDeviceIsSkippedWithAWarning() throws IOException {
    image.add(ROOT, "tty", NodeType.CHARACTER_DEVICE, "");
    get();
    assertThat(warnings).containsExactly("/tty skipped: it is a character device");
    assertThat(target).isEmptyDirectory();
  }

  private void get() throws IOException {
    CopyListener listener =
        new CopyListener() {
          @Override
          public void failed(String path, IOException cause) {
            failures.add(path);
          }

          @Override
          public void warning(String path, String problem) {
            warnings.add(path + " " + problem);
          }
        };
    try (FileSystem fs = image.open()) {
      new TreeCopy().listener(listener).countFirst(true).get(List.of(fs.getPath("/")), target);
    }
  }
}

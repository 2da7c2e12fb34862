package dev.mintfs.testkit.cuts;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.testkit.trial.FileTree;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test starts from the synced files {@code a} and {@code d/b}. */
class PromiseTest {
  private final FileSystem model = Jimfs.newFileSystem(Configuration.unix());
  private final Path root = model.getPath("/work");
  private final List<FileTree> window = new ArrayList<>();
  private boolean exactNames;

  @BeforeEach
  void sync() throws IOException {
    fill(root, "a=AAAA", "d/b=BBBB");
    state();
  }

  @AfterEach
  void close() throws IOException {
    model.close();
  }

  @Test
  void untouchedFileMustBeThereAndWhole() throws IOException {
    assertThat(verdict("a=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("a=AAA", "d/b=BBBB")).contains("/a was synced", "3 bytes, not 4");
    assertThat(verdict("a=AAAA", "d/")).contains("/d/b", "is gone");
  }

  @Test
  void writtenFileMayMixItsVersionsButShowNothingElse() throws IOException {
    Files.writeString(root.resolve("a"), "xxxxxx");
    state();

    assertThat(verdict("a=AxAxx", "d/b=BBBB")).isEmpty();
    assertThat(verdict("a=xxxxJx", "d/b=BBBB")).contains("never given", "junk", "at 4");
    assertThat(verdict("a=xxxx\0\0", "d/b=BBBB")).contains("never given", "a zero");
    assertThat(verdict("a=BBBB", "d/b=BBBB")).contains("never given");
    assertThat(verdict("a=xxxxxxx", "d/b=BBBB")).contains("never given");
  }

  @Test
  void renamedFileHasOneNameOrBoth() throws IOException {
    Files.move(root.resolve("a"), root.resolve("d/c"));
    state();

    assertThat(verdict("a=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("d/c=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("a=AAAA", "d/c=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("d/b=BBBB")).contains("/a was being renamed");
    assertThat(verdict("a=AAAA", "d/c=", "d/b=BBBB")).contains("/d/c was synced");
  }

  @Test
  void shortAliasIsToleratedButIsNoNameOfTheFile() throws IOException {
    Files.move(root.resolve("a"), root.resolve("longer"));
    state();

    assertThat(verdict("a=AAAA", "LONGER~1=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("LONGER~1=AAAA", "d/b=BBBB")).contains("none of its names");

    exactNames = true;
    assertThat(verdict("a=AAAA", "LONGER~1=AAAA", "d/b=BBBB")).contains("should not exist");
  }

  @Test
  void fileThatIsLinkedAndThenUnlinkedKeepsANameOnlyIfNamesAreExact() throws IOException {
    Files.createLink(root.resolve("c"), root.resolve("a"));
    state();
    Files.delete(root.resolve("a"));
    state();

    assertThat(verdict("d/b=BBBB")).isEmpty();

    exactNames = true;
    assertThat(verdict("d/b=BBBB")).contains("/a always had a name");
    assertThat(verdict("c=AAAA", "d/b=BBBB")).isEmpty();
  }

  @Test
  void fileThatReplacesAnotherIsNotExcusedByIt() throws IOException {
    Files.move(root.resolve("a"), root.resolve("d/b"), StandardCopyOption.REPLACE_EXISTING);
    state();

    assertThat(verdict("d/b=AAAA")).isEmpty();
    assertThat(verdict("d/b=BBBB")).contains("/a was being renamed");
    assertThat(verdict("a=AAAA", "d/b=AABB")).contains("/d/b");
  }

  @Test
  void fileIsFoundUnderEitherNameOfItsDirectory() throws IOException {
    Files.move(root.resolve("d"), root.resolve("e"));
    state();

    assertThat(verdict("a=AAAA", "d/b=BBBB")).isEmpty();
    assertThat(verdict("a=AAAA", "e/b=BBBB")).isEmpty();
    assertThat(verdict("a=AAAA", "e/")).contains("/d/b", "is gone");
  }

  @Test
  void removedFileMayStayOrGo() throws IOException {
    Files.delete(root.resolve("a"));
    state();

    assertThat(verdict("d/b=BBBB")).isEmpty();
    assertThat(verdict("a=AA", "d/b=BBBB")).isEmpty();
  }

  @Test
  void unknownFileMayComeOnlyFromARepair() throws IOException {
    assertThat(verdict("a=AAAA", "d/b=BBBB", "found=JUNK")).contains("/found should not exist");
    assertThat(verdict(true, "a=AAAA", "d/b=BBBB", "found=JUNK")).isEmpty();
    assertThat(verdict(true, "found=AAAA", "d/b=BBBB")).contains("/a", "is gone");
  }

  private void state() throws IOException {
    window.add(FileTree.of(root, Set.of()));
  }

  private String verdict(String... files) throws IOException {
    return verdict(false, files);
  }

  /** Returns the objection to a volume with these files, or nothing. */
  private String verdict(boolean repaired, String... files) throws IOException {
    Path volume = Files.createTempDirectory(model.getPath("/"), "volume");
    fill(volume, files);
    try {
      new Promise(window, exactNames).require(FileTree.of(volume, Set.of()), repaired);
      return "";
    } catch (AssertionError e) {
      return e.getMessage();
    }
  }

  private static void fill(Path top, String... files) throws IOException {
    for (String file : files) {
      String[] parts = file.split("=", -1);
      Path path = top.resolve(parts[0]);
      Files.createDirectories(parts.length == 1 ? path : path.getParent());
      if (parts.length > 1) {
        Files.writeString(path, parts[1]);
      }
    }
  }
}

package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.file;
import static dev.mintfs.bundle.Fixtures.volume;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a path or an open file has shown before never hides a change. */
class RepeatedLookupTest {
  private static final List<String> PATHS =
      List.of("a", "b", "c", "a/a", "a/b", "b/a", "b/b", "c/a", "a/a/a", "a/b/a", "b/a/a");

  @ParameterizedTest
  @ValueSource(strings = {"fat32", "exfat", "minix3", "ext4"})
  void everyPathShowsWhatTheHostShowsAfterEachChange(String type, @TempDir Path host)
      throws IOException {
    boolean ignoresCase = type.contains("fat");
    Random random = new Random(1);
    int made = 0;
    try (FileSystem fs = volume(type, 40 << 20)) {
      Path root = fs.getPath("/");
      for (int step = 0; step < 500; step++) {
        int kind = random.nextInt(ignoresCase ? 8 : 9);
        String one = PATHS.get(random.nextInt(1 + random.nextInt(PATHS.size())));
        String other = PATHS.get(random.nextInt(1 + random.nextInt(PATHS.size())));
        // Each name is changed in another spelling than that in which it is looked at.
        String spelt = ignoresCase ? one.toUpperCase(Locale.ROOT) : one;
        if (change(kind, host.resolve(one), host.resolve(other), step)) {
          assertThat(change(kind, root.resolve(spelt), root.resolve(other), step)).isTrue();
          made++;
        }
        assertThat(look(root)).as("step %d", step).isEqualTo(look(host));
      }
    }
    assertThat(made).isGreaterThan(100);
  }

  @Test
  void aPathFollowsALinkThatWasReplacedAndSeesWritesByAnotherName() throws IOException {
    try (FileSystem fs = volume("minix3")) {
      Path first = file(fs.getPath("/"), "one/f", "1");
      Path second = file(fs.getPath("/"), "two/f", "22");
      Path link = Files.createSymbolicLink(fs.getPath("link"), first.getParent());
      assertThat(Files.size(link.resolve("f"))).isEqualTo(1);
      Files.move(
          Files.createSymbolicLink(fs.getPath("new"), second.getParent()), link, ATOMIC_MOVE);
      assertThat(Files.size(link.resolve("f"))).isEqualTo(2);
      Files.writeString(second, "2", APPEND);
      assertThat(Files.size(link.resolve("f"))).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/d", "/d/.", "/d/e/..", "/here/", "/d/dot", "/", "/d/.."})
  void aDirectoryThatWasPassedThroughHasItsPresentAttributes(String path) throws IOException {
    FileTime time = FileTime.from(Instant.parse("2001-02-03T04:05:06Z"));
    try (FileSystem fs = volume("minix3")) {
      Path inside = file(fs.getPath("/"), "d/e/f", "text");
      Files.createSymbolicLink(fs.getPath("/here"), fs.getPath("/"));
      Files.createSymbolicLink(fs.getPath("/d/dot"), fs.getPath("."));
      assertThat(Files.readString(inside)).isEqualTo("text");
      assertThat(Files.getLastModifiedTime(fs.getPath(path))).isNotEqualTo(time);
      Files.setLastModifiedTime(fs.getPath(path).toRealPath(), time);
      assertThat(Files.getLastModifiedTime(fs.getPath(path))).isEqualTo(time);
    }
  }

  @Test
  void anOpenFileGrowsAndShrinksWithWhatOthersDo() throws IOException {
    try (FileSystem fs = volume("fat")) {
      Path file = file(fs.getPath("/"), "F", "abc");
      try (FileChannel reader = FileChannel.open(file)) {
        assertThat(reader.read(ByteBuffer.allocate(9), 3)).isEqualTo(-1);
        assertThat(reader.read(ByteBuffer.allocate(0), 3)).isZero();
        Files.writeString(file, "de", APPEND);
        assertThat(reader.size()).isEqualTo(5);
        assertThat(reader.read(ByteBuffer.allocate(9), 3)).isEqualTo(2);
      }
      try (FileChannel reader = FileChannel.open(file);
          FileChannel emptier = FileChannel.open(file, WRITE, TRUNCATE_EXISTING)) {
        assertThat(emptier.size()).isZero();
        assertThat(reader.read(ByteBuffer.allocate(9))).isEqualTo(-1);
      }
    }
  }

  @Test
  void knownAttributesAreRefusedOnceTheImageIsSeenToHaveChanged(@TempDir Path temp)
      throws IOException {
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type("fat").size(360 << 10).create()) {
      Files.write(fs.getPath("A"), new byte[300_000]);
    }
    try (MintFileSystem reader = MintImage.at(image).readOnly(true).open()) {
      Path file = reader.getPath("A");
      assertThat(Files.size(file)).isEqualTo(300_000);
      try (FileSystem writer = MintImage.at(image).open()) {
        Files.writeString(writer.getPath("A"), "short");
      }
      assertThatThrownBy(() -> Files.readAllBytes(file)).hasMessageContaining("changed");
      assertThatThrownBy(() -> Files.size(file)).hasMessageContaining("changed");
    }
  }

  /** Returns whether the change could be made. */
  private static boolean change(int kind, Path one, Path other, int step) {
    try {
      switch (kind) {
        case 0, 1 -> Files.createDirectory(one);
        case 2 -> Files.writeString(one, "x".repeat(step));
        case 3, 4 -> Files.delete(one);
        case 5, 6 -> Files.move(one, other, ATOMIC_MOVE);
        case 7 -> {
          if (!Files.isRegularFile(one) || !Files.isDirectory(other.getParent())) {
            return false;
          }
          Files.copy(one, other, REPLACE_EXISTING);
        }
        default -> Files.createLink(other, one);
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static List<String> look(Path root) throws IOException {
    List<String> seen = new ArrayList<>();
    for (String name : PATHS) {
      Path path = root.resolve(name);
      seen.add(
          Files.isRegularFile(path)
              ? Files.size(path) + " " + Files.readString(path)
              : "directory: " + Files.isDirectory(path));
    }
    return seen;
  }
}

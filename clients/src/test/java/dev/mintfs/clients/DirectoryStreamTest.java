package dev.mintfs.clients;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DirectoryStreamTest extends Parity {
  @Test
  void aListingShowsNothingThatIsMadeOrRenamedDuringIt() throws IOException {
    List<Path> files = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      files.add(Files.createFile(work.resolve("n" + i)));
    }
    List<Path> seen = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(work)) {
      for (Path entry : entries) {
        seen.add(entry);
        assertThat(seen).hasSizeLessThanOrEqualTo(files.size());
        if (seen.size() % 2 == 0) {
          Files.copy(entry, work.resolve("copy of " + entry.getFileName()));
        } else {
          Files.move(entry, work.resolve(entry.getFileName() + " under a longer name"));
        }
      }
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(files);
  }

  @Test
  void aStreamStaysWithItsDirectoryWhenThatOrAParentMoves() throws Exception {
    same(
        top -> {
          Files.createDirectories(top.resolve("d/e/sub"));
          try (SecureDirectoryStream<Path> e = open(top.resolve("d/e"));
              SecureDirectoryStream<Path> all = open(top)) {
            Files.move(top.resolve("d"), Files.createDirectory(top.resolve("x")).resolve("y"));
            Files.createDirectories(top.resolve("d/e"));
            e.newByteChannel(name(top, "new"), Set.of(CREATE, WRITE)).close();
            e.newByteChannel(name(top, "../../beside"), Set.of(CREATE, WRITE)).close();
            all.move(name(top, "f"), e, name(top, "sub/f"));
            FileTime time = FileTime.fromMillis(1_000_000_000_000L);
            e.getFileAttributeView(BasicFileAttributeView.class).setTimes(time, time, null);
            try (SecureDirectoryStream<Path> sub = e.newDirectoryStream(name(top, "sub"))) {
              return List.of(
                  top.relativize(sub.iterator().next()),
                  e.getFileAttributeView(BasicFileAttributeView.class)
                      .readAttributes()
                      .lastModifiedTime(),
                  Files.getLastModifiedTime(top.resolve("x/y/e")),
                  attempt(() -> all.move(name(top, "x"), sub, name(top, "below itself"))),
                  attempt(() -> all.move(name(top, "d"), sub, name(top, "no longer above"))));
            }
          }
        });
  }

  @Test
  void callsFailAsOnTheHost() throws Exception {
    boolean links = fs.capabilities().has(Feature.SYMLINKS);
    for (String place : List.of("f", "d", "no", "link")) {
      same(
          place,
          top -> {
            if (links) {
              Files.createSymbolicLink(top.resolve("link"), name(top, "d"));
            }
            Path path = name(top, place);
            try (SecureDirectoryStream<Path> stream = open(top)) {
              return List.of(
                  attempt(() -> stream.newDirectoryStream(path).close()),
                  attempt(() -> stream.newDirectoryStream(path, NOFOLLOW_LINKS).close()),
                  outcome(
                      () ->
                          stream
                              .getFileAttributeView(
                                  path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                              .readAttributes()
                              .isDirectory()),
                  attempt(() -> stream.deleteDirectory(name(top, "f"))),
                  attempt(() -> stream.deleteFile(path)),
                  attempt(() -> stream.deleteDirectory(path)));
            }
          });
    }
  }

  @Test
  void aRemovedOrClosedDirectoryTakesNothing() throws Exception {
    same(
        top -> {
          SecureDirectoryStream<Path> stream = open(top.resolve("d"));
          BasicFileAttributeView view = stream.getFileAttributeView(BasicFileAttributeView.class);
          Files.delete(top.resolve("d"));
          Files.createDirectory(top.resolve("d"));
          attempt(() -> stream.deleteDirectory(name(top, "")));
          return List.of(
              attempt(() -> stream.newByteChannel(name(top, "new"), Set.of(CREATE, WRITE))),
              view.readAttributes().isDirectory(),
              attempt(stream::close),
              attempt(view::readAttributes),
              attempt(() -> stream.deleteFile(top.resolve("f"))));
        });
  }

  private static Path name(Path any, String name) {
    return any.getFileSystem().getPath(name);
  }

  @SuppressWarnings("StreamResourceLeak") // The caller closes it.
  private static SecureDirectoryStream<Path> open(Path directory) throws IOException {
    return (SecureDirectoryStream<Path>) Files.newDirectoryStream(directory);
  }
}

package dev.mintfs.clients;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Feature;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PathsTest extends Parity {
  @Test
  void pathsThroughFilesAndLinks() throws Exception {
    boolean links = fs.capabilities().has(Feature.SYMLINKS);
    List<String> places = new ArrayList<>(List.of("f", "d/e", "d/./e/../e", "f/x", "no", "no/x"));
    if (links) {
      places.addAll(List.of("toF", "toF/x", "toE", "toE/g", "toE/../e", "d/../toE/./g", "toNo"));
    }
    for (String place : places) {
      same(
          place,
          top -> {
            Files.createFile(Files.createDirectory(top.resolve("d/e")).resolve("g"));
            if (links) {
              Files.createSymbolicLink(top.resolve("toF"), top.resolve("f"));
              Files.createSymbolicLink(top.resolve("toE"), top.resolve("d/e"));
              Files.createSymbolicLink(top.resolve("toNo"), top.resolve("no"));
            }
            Path path = top.resolve(place);
            return List.of(
                Files.exists(path),
                Files.notExists(path),
                Files.notExists(path, NOFOLLOW_LINKS),
                path.toUri().toString().endsWith("/"),
                attempt(() -> Files.size(path)),
                attempt(() -> Files.getPosixFilePermissions(path)),
                attempt(() -> Files.getFileStore(path)),
                outcome(() -> Files.isSameFile(path, top.resolve("f"))),
                outcome(() -> path.toRealPath().toString().replace(top.toString(), "")),
                outcome(
                    () -> path.toRealPath(NOFOLLOW_LINKS).toString().replace(top.toString(), "")),
                attempt(() -> Files.copy(path, top.resolve("copy"))),
                attempt(() -> Files.newByteChannel(path, DELETE_ON_CLOSE).close()),
                attempt(() -> Files.move(path, top.resolve("moved"))));
          });
    }
  }

  @Test
  void aPathThroughAFileHasOneCodeUnderEveryJdk() throws Exception {
    Path below = Files.createFile(work.resolve("f")).resolve("x");
    assertThat(MintException.codeOf(catchThrowable(() -> Files.size(below))))
        .contains(ErrorCode.ENOTDIR);
  }

  @Test
  void aCopyOfAReadOnlyFileIsReadOnly() throws Exception {
    same(
        top -> {
          Path file = top.resolve("f");
          Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r-xr-xr-x"));
          return PosixFilePermissions.toString(
              Files.getPosixFilePermissions(Files.copy(file, top.resolve("copy"))));
        });
  }

  @Test
  void temporaryFilesArePrivateWhereModesAreStored() throws Exception {
    Scenario scenario =
        top -> {
          List<String> modes = new ArrayList<>();
          for (Path made :
              List.of(
                  Files.createTempFile(top, null, null),
                  Files.createTempDirectory(top, "dir"),
                  Files.createTempFile(
                      top,
                      "a",
                      ".b",
                      PosixFilePermissions.asFileAttribute(
                          PosixFilePermissions.fromString("r--------"))))) {
            modes.add(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)));
            Files.delete(made);
          }
          return modes;
        };
    if (fs.capabilities().has(Feature.POSIX_ATTRIBUTES)) {
      assertThat(same(scenario)).isEqualTo("[rw-------, rwx------, r--------]");
      Path lookalike = Files.createFile(work.resolve("1234567890123456789.tmp"));
      assertThat(Files.getAttribute(lookalike, "unix:mode")).isEqualTo(0100644);
    } else {
      assertThat(scenario.run(work)).hasToString("[rwxr-xr-x, rwxr-xr-x, r-xr-xr-x]");
    }
  }
}

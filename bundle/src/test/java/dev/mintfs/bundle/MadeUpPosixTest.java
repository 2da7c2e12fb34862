package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.volume;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What programs that expect Unix find on FAT. */
class MadeUpPosixTest {
  @TempDir Path temp;

  @Test
  void onlyAFilesWritePermissionIsKept() throws IOException {
    try (MintFileSystem fs = volume("fat")) {
      assertThat(fs.supportedFileAttributeViews()).containsOnly("basic", "dos", "owner", "posix");
      Path file = Fixtures.file(fs.getPath("/"), "d/f", "");
      assertThat(chmod(file, "r--------")).isEqualTo("r-xr-xr-x");
      assertThat(Files.readAttributes(file, "dos:readonly,archive"))
          .isEqualTo(Map.of("readonly", true, "archive", true));
      assertThat(chmod(file, "rw-------")).isEqualTo("rwxr-xr-x");
      assertThat(chmod(file.getParent(), "r-x------")).isEqualTo("rwxr-xr-x");
      assertThat(chmod(fs.getPath("/"), "r-x------")).isEqualTo("rwxr-xr-x");
    }
  }

  @Test
  void filesBelongToTheUserWhateverIsSet() throws IOException {
    try (MintFileSystem fs = volume("fat")) {
      Path file = Files.createFile(fs.getPath("f"));
      Files.setOwner(file, fs.getUserPrincipalLookupService().lookupPrincipalByName("4711"));
      Files.setOwner(file, Files.getOwner(temp));
      assertThat(Files.getOwner(file))
          .hasToString(Files.getAttribute(temp, "unix:uid").toString())
          .isEqualTo(
              fs.getUserPrincipalLookupService()
                  .lookupPrincipalByName(System.getProperty("user.name")));
    }
  }

  @Test
  void copiesDoNotTakeTheMadeUpMode() throws IOException {
    try (MintFileSystem fat = volume("fat");
        MintFileSystem minix = volume("minix3")) {
      List<Path> files = List.of(Files.createFile(fat.getPath("/f")));
      new TreeCopy().putInto(files, minix.getPath("/"));
      new TreeCopy().get(files, temp);
      assertThat(Files.getAttribute(minix.getPath("f"), "unix:mode")).isEqualTo(0100644);
      assertThat(Files.getPosixFilePermissions(temp.resolve("f")))
          .isEqualTo(Files.getPosixFilePermissions(Files.createFile(temp.resolve("plain"))));
    }
  }

  @Test
  void theViewsCanBeTurnedOff() throws IOException {
    Path image = temp.resolve("disk.img");
    MintImage.at(image).type("fat").size(1 << 20).format();
    try (FileSystem fs = FileSystems.newFileSystem(image, Map.of("emulatePosix", false))) {
      Path root = fs.getPath("/");
      assertThat(fs.supportedFileAttributeViews()).containsOnly("basic", "dos");
      assertThat(Files.getFileAttributeView(root, PosixFileAttributeView.class)).isNull();
      assertThatThrownBy(() -> Files.getPosixFilePermissions(root))
          .isInstanceOf(UnsupportedOperationException.class);
      assertThatThrownBy(fs::getUserPrincipalLookupService)
          .isInstanceOf(UnsupportedOperationException.class);
    }
  }

  @Test
  void temporaryFilesNeedLongNamesAndSaySo() throws IOException {
    MintImage image = MintImage.at(temp.resolve("disk.st")).type("tos").size(720 << 10);
    try (MintFileSystem fs = image.create()) {
      assertThatThrownBy(() -> Files.createTempFile(fs.getPath("/"), "a", null))
          .hasMessageContainingAll("temporary file", "8.3", "longNames");
      assertThatThrownBy(() -> Files.createTempDirectory(fs.getPath("/"), null))
          .hasMessageContainingAll("temporary file", "8.3", "longNames");
    }
    try (MintFileSystem fs = image.option("longNames", "true").open()) {
      assertThat(Files.createTempFile(fs.getPath("/"), "a", null)).isEmptyFile();
    }
  }

  private static String chmod(Path path, String mode) throws IOException {
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(mode));
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}

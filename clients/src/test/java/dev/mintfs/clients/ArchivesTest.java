package dev.mintfs.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.compress.archivers.examples.Archiver;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarFile;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.junit.jupiter.api.Test;

class ArchivesTest extends OnEachFormat {
  @Test
  void commonsCompressPacksAndUnpacksTar() throws IOException {
    Path tree = tree(work.resolve("tree"));
    Path archive = work.resolve("tree.tar");
    try (TarArchiveOutputStream out = new TarArchiveOutputStream(Files.newOutputStream(archive))) {
      out.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
      new Archiver().create(out, tree);
    }
    try (TarFile tar = new TarFile(archive)) {
      new Expander().expand(tar, work.resolve("out"));
    }
    assertThat(contents(work.resolve("out"))).isEqualTo(contents(tree)).hasSize(6);
  }

  @Test
  void commonsCompressPacksAndUnpacksZip() throws IOException {
    Path tree = tree(work.resolve("tree"));
    Path archive = work.resolve("tree.zip");
    try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(archive)) {
      new Archiver().create(out, tree);
    }
    try (ZipFile zip = ZipFile.builder().setPath(archive).get()) {
      new Expander().expand(zip, work.resolve("out"));
    }
    assertThat(contents(work.resolve("out"))).isEqualTo(contents(tree)).hasSize(6);
  }

  @Test
  void theZipProviderMakesAndChangesAnArchive() throws IOException {
    Path archive = work.resolve("An archive.zip");
    try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", true))) {
      tree(zip.getPath("/tree"));
    }
    try (FileSystem zip =
        FileSystems.newFileSystem(
            URI.create("jar:" + archive.toUri()), Map.of("useTempFile", true))) {
      Path added = Files.writeString(zip.getPath("/added"), "later");
      assertThat(Path.of(added.toUri())).isEqualTo(added);
    }
    assertThat(contents(work)).containsOnlyKeys("An archive.zip");
    try (FileSystem zip = FileSystems.newFileSystem(Files.copy(archive, host.resolve("a.zip")))) {
      assertThat(zip.getPath("/added")).hasContent("later");
      assertThat(contents(zip.getPath("/tree"))).isEqualTo(contents(tree(host.resolve("tree"))));
    }
  }
}

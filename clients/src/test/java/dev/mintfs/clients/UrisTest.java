package dev.mintfs.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UrisTest {
  @TempDir Path temp;

  @Test
  void urisResolveAndNestWhereverTheImageIs() throws IOException {
    try (MintFileSystem memory = create(MintImage.inMemory(), 4 << 20);
        MintFileSystem file = create(MintImage.at(temp.resolve("A b!_~%#?;.img")), 4 << 20);
        MintFileSystem inner = create(MintImage.at(file.getPath("/In.img")), 1 << 20)) {
      for (FileSystem fs : List.of(memory, file, inner)) {
        Path directory = Files.createDirectory(fs.getPath("/a b"));
        Path text = Files.writeString(directory.resolve("ü+%41?#.txt"), "text");
        assertThat(text.toUri().getPath()).isEqualTo(text.toString());
        assertThat((Object) Path.of(text.toUri().resolve("../g"))).isEqualTo(fs.getPath("/g"));
        assertThat((Object) Path.of(text.toUri().resolve("/g"))).isEqualTo(fs.getPath("/g"));
        assertThat(directory.toUri().resolve(directory.toUri().relativize(text.toUri())))
            .isEqualTo(text.toUri());
        assertThat(read(text.toUri().toURL())).isEqualTo("text");
        URI jar = URI.create("jar:" + directory.resolve("z.zip").toUri());
        URI entry;
        try (FileSystem zip = FileSystems.newFileSystem(jar, Map.of("create", true))) {
          entry = Files.writeString(zip.getPath("/e"), "entry").toUri();
          assertThat(Path.of(entry)).hasContent("entry");
        }
        assertThat(read(entry.toURL())).isEqualTo("entry");
      }
    }
  }

  @Test
  void aStoredUriOpensItsImageAgain() throws IOException {
    Path image = Files.write(temp.resolve("Disk 1.img"), new byte[2 << 20]);
    URI uri;
    try (MintFileSystem fs = create(MintImage.at(image).offset(512), 1 << 20)) {
      uri = Files.writeString(fs.getPath("/f"), "text").toUri();
    }
    assertThat(uri.toString()).startsWith("mintfs://~").endsWith("~_disk_045201.img;offset=512/f");
    assertThatThrownBy(() -> read(uri.toURL()))
        .isInstanceOf(FileNotFoundException.class)
        .hasMessageContaining("not open");
    try (FileSystem fs = FileSystems.newFileSystem(uri, Map.of())) {
      assertThat((Object) Path.of(uri)).isEqualTo(fs.getPath("/f"));
    }
  }

  @Test
  void aUriNeverLeadsIntoAnotherImage() throws IOException {
    Path image = temp.resolve("disk.img");
    Files.createSymbolicLink(temp.resolve("link"), Files.createDirectories(temp.resolve("a/b")));
    try (MintFileSystem first = create(MintImage.at(image), 1 << 20);
        MintFileSystem linked = create(MintImage.at(temp.resolve("link/../disk.img")), 1 << 20)) {
      assertThat(fileSystemOf(linked)).isSameAs(linked);
      URI dotted = URI.create("mintfs:" + temp.toUri() + "a/../disk.img");
      assertThat(FileSystems.getFileSystem(dotted)).isSameAs(first);
      Files.move(image, temp.resolve("disk.old"));
      try (MintFileSystem second = create(MintImage.at(image), 1 << 20)) {
        assertThat(fileSystemOf(second)).isSameAs(second);
      }
    }
    try (FileSystem older = MintImage.at(image).readOnly(true).open();
        FileSystem younger = MintImage.at(image).readOnly(true).open()) {
      assertThat(fileSystemOf(younger)).isSameAs(older);
    }
  }

  @Test
  void aUriWorksWhereThatOfTheImageDoesNot() throws IOException {
    Path image = temp.resolve("disk.img");
    create(MintImage.at(image), 1 << 20).close();
    try (FileSystem zip = FileSystems.newFileSystem(temp.resolve("a.zip"), Map.of("create", true));
        FileSystem fs =
            MintImage.at(Files.copy(image, zip.getPath("in.img"))).readOnly(true).open()) {
      assertThat(fileSystemOf(fs)).isSameAs(fs);
    }
  }

  @Test
  void theFormWithAnExclamationMarkKeepsItsMeaning() throws IOException {
    Path image = Files.write(temp.resolve("disk.img"), new byte[5 << 20]);
    String outer = "mintfs:" + image.toUri() + "?offset=512";
    try (MintFileSystem fs = create(MintImage.at(image).offset(512), 4 << 20);
        MintFileSystem inner = create(MintImage.at(fs.getPath("/in.img")), 1 << 20);
        MintFileSystem memory = create(MintImage.inMemory(), 1 << 20)) {
      Map<String, FileSystem> addresses =
          Map.of(
              outer,
              fs,
              "mintfs:" + outer + "!/in.img",
              inner,
              "mintfs:" + fs.getPath("/in.img").toUri(),
              inner,
              "mintfs:" + memory.getPath("/").toUri().getHost().replace('-', ':'),
              memory);
      for (Map.Entry<String, FileSystem> address : addresses.entrySet()) {
        Path file = Files.writeString(address.getValue().getPath("/a b"), address.getKey());
        URI uri = URI.create(address.getKey() + "!/a%20b");
        assertThat((Object) Path.of(uri)).isEqualTo(file);
        assertThat(read(uri.toURL())).isEqualTo(address.getKey());
        URL root = URI.create(address.getKey() + "!/").toURL();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {root}, null)) {
          assertThat(loader.getResourceAsStream("a b")).hasContent(address.getKey());
        }
        assertThat(root.openConnection().getPermission()).isNull();
      }
    }
  }

  @Test
  void surrogatesNameTheirOwnFile() throws IOException {
    try (MintFileSystem fs = create(MintImage.inMemory(), 1 << 20);
        URLClassLoader loader =
            new URLClassLoader(new URL[] {fs.getPath("/").toUri().toURL()}, null)) {
      Path pair = Files.writeString(fs.getPath("/\uD83D\uDE00"), "pair");
      assertThat(pair.toUri().getRawPath()).isEqualTo("/%F0%9F%98%80");
      assertThat(loader.getResourceAsStream("\uD83D\uDE00")).hasContent("pair");
      for (String name : List.of("/\uD83D", "/a\uDE00\uD83Db", "/%ED%A0%BD")) {
        assertThat((Object) Path.of(fs.getPath(name).toUri())).isEqualTo(fs.getPath(name));
      }
    }
  }

  @Test
  void aUrlAnswersAsOneOfAHostFileDoes() throws IOException {
    try (MintFileSystem fs = create(MintImage.inMemory(), 1 << 20)) {
      for (Path top : List.of(temp, fs.getPath("/"))) {
        Path page = Files.writeString(top.resolve("page.html"), "<p>");
        Files.createDirectory(top.resolve("d"));
        URLConnection connection = page.toUri().toURL().openConnection();
        assertThat(connection.getContentLengthLong()).isEqualTo(3);
        assertThat(connection.getContentType()).isEqualTo("text/html");
        assertThat(connection.getLastModified())
            .isEqualTo(Files.getLastModifiedTime(page).toMillis());
        connection.getInputStream().close();
        assertThat(read(URI.create(page.toUri() + "?v=2#top").toURL())).isEqualTo("<p>");
        assertThat(read(top.toUri().toURL())).isEqualTo("d\npage.html\n");
        assertThatThrownBy(() -> read(top.resolve("no").toUri().toURL()))
            .isInstanceOf(FileNotFoundException.class);
      }
      URL other = URI.create(fs.getPath("page.html").toUri() + "?partition=2").toURL();
      assertThatThrownBy(() -> read(other)).isInstanceOf(FileNotFoundException.class);
    }
  }

  @Test
  void whatIsNoAddressIsRefused() {
    for (String text :
        List.of("mintfs:///a", "mintfs://~a_9/", "mintfs://~a_", "mintfs://~a/?partition=2")) {
      assertThatThrownBy(() -> Path.of(URI.create(text)))
          .as(text)
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  private static MintFileSystem create(MintImage image, int size) throws IOException {
    return image.type("minix3").size(size).create();
  }

  private static FileSystem fileSystemOf(FileSystem fs) {
    return Path.of(fs.getPath("/").toUri()).getFileSystem();
  }

  private static String read(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    connection.setUseCaches(false);
    try (InputStream in = connection.getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}

package dev.mintfs.bfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NamesTest {
  @Test
  void namesThatAreNoUtf8OpenTheirOwnFiles() throws IOException {
    MemoryDisk disk = new MemoryDisk(1 << 20);
    try (MintFileSystem fs = MintImage.on(disk).drivers(new Bfs()).type("bfs").create()) {
      Files.writeString(fs.getPath("/caf1"), "acute");
      Files.writeString(fs.getPath("/caf2"), "grave");
    }
    String image = new String(disk.toByteArray(), ISO_8859_1);
    byte[] latin = image.replace("caf1", "café").replace("caf2", "cafè").getBytes(ISO_8859_1);

    try (MintFileSystem fs = MintImage.on(MemoryDisk.of(latin)).drivers(new Bfs()).open();
        Stream<Path> files = Files.list(fs.getPath("/"))) {
      assertThat(files).map(Files::readString).containsExactly("acute", "grave");
    }
  }
}

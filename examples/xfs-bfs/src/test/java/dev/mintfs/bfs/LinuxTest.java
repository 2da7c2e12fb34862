package dev.mintfs.bfs;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinuxTest {
  // Linux 6.1 loses the start of a file that it has to move, so the script grows no old file.
  private static final String SCRIPT =
      """
      set -e
      for image in ours mkfs; do
        mount -t bfs -o loop $image.img /mnt
        diff -r /mnt expected
        stat -c "$image %a %u %g %Y" /mnt/moved
        cp added /mnt/fourteen-bytes
        ln /mnt/fourteen-bytes /mnt/link
        dd if=added of=/mnt/file1 bs=50 count=1 conv=notrunc
        truncate -s 100 /mnt/moved
        rm /mnt/file2
        touch /mnt/nothing
        chown 7:8 /mnt/link
        umount /mnt
      done
      ! dmesg | grep -i 'BFS-fs'
      """;

  @TempDir Path directory;

  @Test
  void linuxReadsWhatWeWriteAndWeReadWhatItAdds() throws IOException {
    MintImage.at(directory.resolve("ours.img")).type("bfs").size(1 << 20).format();
    Tool.named("mkfs.bfs")
        .run(Files.write(directory.resolve("mkfs.img"), new byte[1 << 20]))
        .orFail();
    Path expected = Files.createDirectory(directory.resolve("expected"));
    byte[] added = bytes(7000);
    Files.write(directory.resolve("added"), added);
    populate(expected);
    for (String name : List.of("ours.img", "mkfs.img")) {
      try (FileSystem fs = MintImage.at(directory.resolve(name)).open()) {
        populate(fs.getPath("/"));
        Path moved = fs.getPath("/moved");
        Files.setAttribute(moved, "unix:mode", 0751);
        Files.setAttribute(moved, "unix:uid", 1000);
        Files.setAttribute(moved, "unix:gid", 100);
        Files.setLastModifiedTime(moved, FileTime.fromMillis(1_000_000_000_000L));
      }
    }

    String output = Tool.inLinux(directory, SCRIPT);

    assertThat(output).contains("ours 751 1000 100 1000000000", "mkfs 751 1000 100 1000000000");
    Files.write(expected.resolve("file1"), Arrays.copyOf(added, 50), WRITE);
    for (String name : List.of("ours.img", "mkfs.img")) {
      try (FileSystem fs = MintImage.at(directory.resolve(name)).open();
          Stream<Path> names = Files.list(fs.getPath("/"))) {
        assertThat(names.map(Path::toString))
            .hasSize(41)
            .contains("/nothing", "/link")
            .doesNotContain("/file2");
        assertThat(Files.readAllBytes(fs.getPath("/file1")))
            .isEqualTo(Files.readAllBytes(expected.resolve("file1")));
        assertThat(Files.readAllBytes(fs.getPath("/moved")))
            .hasSize(100)
            .isEqualTo(Arrays.copyOf(Files.readAllBytes(expected.resolve("moved")), 100));
        assertThat(Files.size(fs.getPath("/nothing"))).isZero();
        assertThat(Files.readAttributes(fs.getPath("/link"), "unix:uid,gid,nlink"))
            .containsEntry("uid", 7)
            .containsEntry("gid", 8)
            .containsEntry("nlink", 2);
        Files.delete(fs.getPath("/link"));
        assertThat(Files.readAllBytes(fs.getPath("/fourteen-bytes"))).isEqualTo(added);
      }
    }
  }

  /** More names than a block holds, an empty file, a file that has to move, and a gap. */
  private static void populate(Path root) throws IOException {
    for (int i = 0; i < 41; i++) {
      Files.write(root.resolve("file" + i), bytes(128 * i));
    }
    Files.write(root.resolve("file4"), bytes(20_000), APPEND);
    Files.move(root.resolve("file4"), root.resolve("moved"));
    Files.move(root.resolve("file5"), root.resolve("file6"), REPLACE_EXISTING);
    Files.delete(root.resolve("file7"));
  }

  private static byte[] bytes(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}

package dev.mintfs.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.FieldSource;

/** Runs each test on a new volume of each type, which must be sound afterwards. */
@ParameterizedClass(name = "{0}")
@FieldSource("TYPES")
@Timeout(120)
abstract class OnEachFormat {
  static final List<String> TYPES = List.of("fat32", "exfat", "minix3", "ext4");

  @Parameter String type;
  @TempDir Path host;
  MintFileSystem fs;

  /** An empty directory of the volume. */
  Path work;

  private MintImage image;

  @BeforeEach
  void format() throws IOException {
    image = MintImage.at(host.resolve("My Disk.img")).type(type).size(40 << 20);
    fs = image.create();
    work = Files.createDirectory(fs.getPath("/work"));
  }

  @AfterEach
  void check() throws IOException {
    fs.close();
    assertThat(image.check()).isEmpty();
  }

  /** Closes the volume and opens it again. Earlier paths are of no use then. */
  void remount() throws IOException {
    fs.close();
    fs = image.open();
    work = fs.getPath("/work");
  }

  /** Makes a small tree, and returns its top. */
  static Path tree(Path top) throws IOException {
    Files.createDirectories(top.resolve("empty"));
    Files.createDirectories(top.resolve("sub/deep"));
    Files.writeString(top.resolve("Read me.txt"), "hello");
    Files.createFile(top.resolve("sub/nothing"));
    Files.write(top.resolve("sub/deep/large.bin"), random(300_000));
    return top;
  }

  static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  /** Returns what each path below a directory is or holds. */
  static Map<String, String> contents(Path top) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(top)) {
      for (Path path : paths.skip(1).toList()) {
        contents.put(
            top.relativize(path).toString(),
            Files.isRegularFile(path)
                ? "#" + Arrays.hashCode(Files.readAllBytes(path))
                : "no file");
      }
    }
    return contents;
  }
}

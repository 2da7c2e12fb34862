package dev.mintfs.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The library below the system's class loader, as Spring Boot and Maven load it. */
class OwnLoaderTest {
  private static final String PROGRAM =
      """
      import java.net.*;
      import java.nio.file.*;
      import java.util.*;

      class Launcher {
        public static void main(String[] args) throws Exception {
          List<URL> urls = new ArrayList<>();
          for (String entry : args[0].split(java.io.File.pathSeparator)) {
            urls.add(Path.of(entry).toUri().toURL());
          }
          ClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new));
          try {
            FileSystems.newFileSystem(Path.of(args[1]), Map.of());
          } catch (ProviderNotFoundException e) {
            System.out.println("not installed");
          }
          try (FileSystem fs = FileSystems.newFileSystem(Path.of(args[1]), Map.of(), loader)) {
            System.out.println(Files.readString(fs.provider().getPath(fs.getPath("f").toUri())));
          }
        }
      }
      """;

  @Test
  void anImageOpensWhereTheProviderIsNotInstalled(@TempDir Path temp) throws Exception {
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type("fat").size(1 << 20).create()) {
      Files.writeString(fs.getPath("f"), "found");
    }
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                Files.writeString(temp.resolve("Launcher.java"), PROGRAM).toString(),
                System.getProperty("java.class.path"),
                image.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(output.lines()).containsExactly("not installed", "found");
  }
}

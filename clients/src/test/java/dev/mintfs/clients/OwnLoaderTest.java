package dev.mintfs.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The library below the system's class loader, as Spring Boot and Maven load it. */
class OwnLoaderTest {
  /** Starts with nothing else on its class path. */
  static final class Launcher {
    public static void main(String[] args) throws Exception {
      List<URL> urls = new ArrayList<>();
      for (String entry : args[0].split(File.pathSeparator, -1)) {
        urls.add(Path.of(entry).toUri().toURL());
      }
      ClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new));
      try {
        FileSystems.newFileSystem(Path.of(args[1]), Map.of()).close();
      } catch (ProviderNotFoundException e) {
        System.out.println("not installed");
      }
      try (FileSystem fs = FileSystems.newFileSystem(Path.of(args[1]), Map.of(), loader)) {
        System.out.println(Files.readString(fs.provider().getPath(fs.getPath("f").toUri())));
      }
    }

    private Launcher() {}
  }

  @Test
  void anImageOpensWhereTheProviderIsNotInstalled(@TempDir Path temp) throws Exception {
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type("fat").size(1 << 20).create()) {
      Files.writeString(fs.getPath("f"), "found");
    }
    URL tests = Launcher.class.getProtectionDomain().getCodeSource().getLocation();
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                Path.of(tests.toURI()).toString(),
                Launcher.class.getName(),
                System.getProperty("java.class.path"),
                image.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(output.lines()).containsExactly("not installed", "found");
  }
}

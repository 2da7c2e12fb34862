package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --drivers}, with the example driver compiled apart from the command. */
final class DriversTest {
  private static final Path BFS =
      Path.of(System.getProperty("mintfs.root"), "examples/xfs-bfs/src/main");
  private static final String SERVICE = "META-INF/services/dev.mintfs.xfs.Xfs";

  @TempDir Path directory;

  private Path buildJar() throws IOException {
    Path classes = directory.resolve("classes");
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
    try (Stream<Path> sources = Files.walk(BFS.resolve("java/dev"))) {
      sources.filter(Files::isRegularFile).forEach(source -> arguments.add(source.toString()));
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    Path jar = directory.resolve("bfs.jar");
    String resources = BFS.resolve("resources").toString();
    java.util.spi.ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", "" + jar, "-C", "" + classes, ".", "-C", resources, ".");
    return jar;
  }

  @Test
  void plugInWorksWithEveryCommandAndOnlyWhenNamed() throws IOException {
    Mintfs mintfs = new Mintfs(directory);
    Path jar = buildJar();
    Tool.named("mkfs.bfs").run(Files.write(directory.resolve("b.img"), new byte[1 << 20])).orFail();
    Files.writeString(directory.resolve("unix"), "kernel");
    assertThat(mintfs.fails(1, "ls", "b.img")).contains("BFS");
    mintfs.ok("--drivers", jar, "put", "b.img", "unix", "/");
    assertThat(mintfs.ok("cat", "b.img", "unix", "--drivers=" + jar)).isEqualTo("kernel");
    assertThat(mintfs.ok("drivers", "--drivers", jar)).contains("bfs", "fat", "minix");
  }

  @Test
  void plugInTakesThePlaceOfABuiltInDriverOfItsName() throws IOException {
    Path source =
        Files.writeString(
            directory.resolve("Own.java"),
            """
            public class Own extends dev.mintfs.testing.SnapshotXfs {
              public String name() { return "exfat"; }
            }""");
    assertThat(
            ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", "" + source))
        .isZero();
    Files.createDirectories(directory.resolve(SERVICE).getParent());
    Files.writeString(directory.resolve(SERVICE), "Own");
    Mintfs mintfs = new Mintfs(directory);

    assertThat(mintfs.ok("drivers", "--drivers=.").lines().filter(l -> l.startsWith("exfat")))
        .containsExactly("exfat: makes snapshot");
    mintfs.ok("format", "s.img", "--size=1M", "--type=snapshot", "--drivers=.", "--driver=exfat");
    assertThat(mintfs.ok("drivers")).contains("exfat: makes exfat");

    URL[] urls = {directory.toUri().toURL()};
    try (URLClassLoader childFirst =
        new URLClassLoader(urls, getClass().getClassLoader()) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            List<URL> all = Collections.list(super.getResources(name));
            Collections.reverse(all);
            return Collections.enumeration(all);
          }
        }) {
      assertThat(MintImage.installedDrivers(childFirst))
          .filteredOn(driver -> driver.name().equals("exfat"))
          .extracting(driver -> driver.getClass().getName())
          .containsExactly("Own");
    }
  }

  @Test
  void jarThatIsOfNoUseIsAnError() throws IOException {
    Mintfs mintfs = new Mintfs(directory);
    Files.writeString(directory.resolve("text.jar"), "text");
    new ZipOutputStream(Files.newOutputStream(directory.resolve("empty.jar"))).close();
    try (ZipOutputStream jar =
        new ZipOutputStream(Files.newOutputStream(directory.resolve("hollow.jar")))) {
      jar.putNextEntry(new ZipEntry(SERVICE));
      jar.write("no.SuchXfs".getBytes(UTF_8));
    }
    assertThat(mintfs.fails(1, "drivers", "--drivers", "none.jar")).contains("none.jar: no such");
    assertThat(mintfs.fails(1, "drivers", "--drivers", "text.jar")).contains("not a jar");
    assertThat(mintfs.fails(1, "drivers", "--drivers", "empty.jar")).contains("no driver");
    assertThat(mintfs.fails(1, "drivers", "--drivers", "hollow.jar")).contains("no.SuchXfs");
  }
}

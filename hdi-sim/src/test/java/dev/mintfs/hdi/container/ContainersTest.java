package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.testing.Tool;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContainersTest {
  private static final String PACKAGE = "dev.mintfs.hdi.container.";
  private static final Set<String> ALWAYS = Set.of("Containers", "ContainerFormat");

  @TempDir Path directory;

  @Test
  void aRawImageLoadsNoFormat() throws Exception {
    assertThat(loadedToOpen(Files.write(directory.resolve("a"), new byte[512])))
        .contains("Containers")
        .isSubsetOf(ALWAYS);
  }

  @Test
  void aCompressedImageLoadsOnlyItsOwnFormat() throws Exception {
    Path file = directory.resolve("a");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(new byte[512]);
    }
    assertThat(loadedToOpen(file))
        .filteredOn(name -> name.endsWith("Format") && !ALWAYS.contains(name))
        .containsExactly("CompressedFormat", "GzipFormat");
  }

  @Test
  void aSignatureByChanceLeavesTheFileRawAndWritable() throws IOException {
    byte[] bytes = ByteBuffer.wrap(noise(1024, 1)).putInt(0x0E0FFFFF).array();
    try (ImageFile image = ImageFile.at(Files.write(directory.resolve("a"), bytes)).open()) {
      assertThat(image.container()).isEqualTo(Container.RAW);
      assertThat(image.isReadOnly()).isFalse();
      assertThat(contents(image)).isEqualTo(bytes);
    }
  }

  @Test
  void theLibrariesAreFoundOnTheModulePath() throws IOException {
    Path program =
        Files.writeString(
            directory.resolve("Open.java"),
            """
            class Open {
              public static void main(String[] names) throws Exception {
                for (String name : names) {
                  try (var image = dev.mintfs.hdi.ImageFile.at(java.nio.file.Path.of(name)).open()) {
                    System.out.println(image.description());
                  }
                }
              }
            }
            """);
    Files.write(directory.resolve("a"), noise(512, 1));
    Tool.named("sh")
        .run("-c", "cd \"$0\" && zstd -q a && zip -q a.zip a && bzip2 a", directory)
        .orFail();
    String modules =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(
                entry -> entry.matches(".*(bio-api|hdi-sim.target.classes|commons-|zstd-|xz-).*"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(
            Tool.named("java")
                .run(
                    "-XX:TieredStopAtLevel=1",
                    "-p",
                    modules,
                    "--add-modules",
                    "dev.mintfs.hdi",
                    program,
                    directory.resolve("a.zst"),
                    directory.resolve("a.zip"),
                    directory.resolve("a.bz2"))
                .orFail())
        .contains("raw in zstd", "raw in zip", "raw in bzip2");
  }

  /** Returns the classes of formats and of libraries that a fresh loader is asked for. */
  private static Set<String> loadedToOpen(Path file) throws Exception {
    List<URL> classPath = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.isEmpty()) {
        classPath.add(Path.of(entry).toUri().toURL());
      }
    }
    Set<String> loaded = new TreeSet<>();
    try (URLClassLoader loader =
        new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.startsWith(PACKAGE)) {
              loaded.add(name.substring(PACKAGE.length()));
            } else if (name.matches("(org|com|dev.mintfs.hdi.(virtual|floppy))\\..*")) {
              loaded.add(name);
            }
            return super.findClass(name);
          }
        }) {
      Class<?> images = loader.loadClass(ImageFile.class.getName());
      Object builder = images.getMethod("at", Path.class).invoke(null, file);
      ((AutoCloseable) builder.getClass().getMethod("open").invoke(builder)).close();
    }
    return loaded;
  }
}

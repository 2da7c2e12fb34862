package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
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

  /** Returns the classes of this package that a fresh loader is asked for. */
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

package dev.mintfs.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;

class CompilerTest extends OnEachFormat {
  @Test
  void javacCompilesInTheImageAndALoaderRunsDirectoriesAndJars() throws Exception {
    Path library = work.resolve("library classes");
    Path program = work.resolve("program");
    write("lib/a/Word.java", "package a; public class Word { public String s = \"built\"; }");
    compile(work.resolve("lib/a/Word.java"), library, List.of());
    write("src/b/Place.java", "package b; class Place { String s = \" inside\"; }");
    write(
        "src/b/Main.java",
        """
        package b;
        public class Main implements java.util.function.Supplier<String> {
          public String get() { return new a.Word().s + new Place().s; }
        }
        """);
    compile(work.resolve("src/b/Main.java"), program, List.of(library));
    write("program/META-INF/services/java.util.function.Supplier", "b.Main");
    write("library classes/a/50% off#.txt", "resource");
    Path jar = work.resolve("library.jar");
    try (FileSystem zip = FileSystems.newFileSystem(jar, Map.of("create", true))) {
      PathUtils.copyDirectory(library, zip.getPath("/"));
    }

    for (Path dependency : List.of(library, jar)) {
      URL[] urls = {program.toUri().toURL(), dependency.toUri().toURL()};
      try (URLClassLoader loader = new URLClassLoader(urls, null);
          InputStream resource = loader.getResourceAsStream("a/50% off#.txt")) {
        Supplier<?> main = ServiceLoader.load(Supplier.class, loader).findFirst().orElseThrow();
        assertThat(main.get()).isEqualTo("built inside");
        assertThat(resource).hasContent("resource");
        assertThat(loader.getResource("a/missing")).isNull();
      }
    }
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(work.resolve(name).getParent());
    Files.writeString(work.resolve(name), text);
  }

  private static void compile(Path source, Path classes, List<Path> classPath) throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    StringWriter log = new StringWriter();
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8)) {
      files.setLocationFromPaths(
          StandardLocation.CLASS_OUTPUT, List.of(Files.createDirectory(classes)));
      files.setLocationFromPaths(StandardLocation.CLASS_PATH, classPath);
      // Otherwise javac looks for plug-ins on the class path, which it can only do on the host.
      files.setLocationFromPaths(StandardLocation.ANNOTATION_PROCESSOR_PATH, List.of());
      files.setLocationFromPaths(
          StandardLocation.SOURCE_PATH, List.of(source.getParent().getParent()));
      boolean compiled =
          javac.getTask(log, files, null, null, null, files.getJavaFileObjects(source)).call();
      assertThat(compiled).as(log.toString()).isTrue();
    }
  }
}

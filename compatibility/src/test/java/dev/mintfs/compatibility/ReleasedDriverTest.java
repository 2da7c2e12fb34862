package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.platform.commons.support.AnnotationSupport.findAnnotatedMethods;
import static org.junit.platform.commons.support.HierarchyTraversalMode.TOP_DOWN;

import dev.mintfs.cli.Main;
import dev.mintfs.testing.Tool;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * The release's example driver and its test, compiled against the release and run on this build.
 */
final class ReleasedDriverTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir Path temp;

  @Test
  void commandFormatsWritesAndReadsWithIt() throws IOException {
    byte[] bytes = new byte[70_000];
    new Random(1).nextBytes(bytes);
    Path image = temp.resolve("bfs.img");
    mintfs("format", image, "--type", "bfs", "--size", "1M");
    mintfs("put", image, Files.write(temp.resolve("unix"), bytes), "/");
    mintfs("mv", image, "unix", "kernel");
    assertThat(mintfs("ls", image).lines()).containsExactly("kernel");
    mintfs("get", image, "/", temp.resolve("out"));
    assertThat(temp.resolve("out/kernel")).hasBinaryContent(bytes);
  }

  @TestFactory
  List<DynamicNode> itsSubclassOfTheKitPasses() throws Exception {
    Path driver = Release.jar(Release.EXAMPLE_DRIVER);
    // The release's jars come first, so only JUnit is taken from this build's class path.
    StringJoiner classPath = new StringJoiner(File.pathSeparator).add(driver.toString());
    for (String library : Release.LIBRARIES) {
      classPath.add(Release.jar(library).toString());
    }
    Path source =
        Release.tree()
            .resolve(Release.EXAMPLE_DRIVER + "/src/test/java/dev/mintfs/bfs/BfsTest.java");
    Jdk.run("javac", "-proc:none", "-cp", classPath.add(CLASS_PATH), "-d", temp, source);

    URL[] urls = {driver.toUri().toURL(), temp.toUri().toURL()};
    // It stays open, as the tests run after this method has returned.
    ClassLoader loader = new URLClassLoader(urls, getClass().getClassLoader());
    Object kit = ReflectionSupport.newInstance(loader.loadClass("dev.mintfs.bfs.BfsTest"));
    List<DynamicNode> suites = new ArrayList<>();
    for (Method factory : findAnnotatedMethods(kit.getClass(), TestFactory.class, TOP_DOWN)) {
      List<?> tests = (List<?>) ReflectionSupport.invokeMethod(factory, kit);
      suites.add(dynamicContainer(factory.getName(), tests.stream().map(DynamicNode.class::cast)));
    }
    assertThat(suites).isNotEmpty();
    return suites;
  }

  private static String mintfs(Object... arguments) throws IOException {
    List<Object> words = new ArrayList<>(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    words.addAll(List.of("-cp", CLASS_PATH, Main.class.getName()));
    words.addAll(List.of("--drivers", Release.jar(Release.EXAMPLE_DRIVER)));
    words.addAll(List.of(arguments));
    return Tool.named("java").run(words.toArray()).orFail();
  }
}

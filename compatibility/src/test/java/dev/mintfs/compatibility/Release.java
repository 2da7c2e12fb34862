package dev.mintfs.compatibility;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The latest release, built from git by its own poms. It stays in {@code target} until the next
 * {@code mvn clean}, and nothing of it is installed.
 */
final class Release {
  static final String VERSION = "0.1.0";
  private static final String COMMIT = "fb777a39814fd10b3a29db451c95c008aeec562f";

  /** The folders of its libraries. One that came later has nothing to be compared with. */
  static final List<String> LIBRARIES =
      List.of(
          "bio-api",
          "bio-impl",
          "hdi-sim",
          "xfs-nio",
          "xfs-testkit",
          "xfs-fat",
          "xfs-minix",
          "bundle");

  static final String EXAMPLE_DRIVER = "examples/xfs-bfs";
  static final Path CHECKOUT = Path.of(System.getProperty("mintfs.root"));

  private Release() {}

  /** Returns the jar of the module in a folder, or skips the test. */
  static Path jar(String module) throws IOException {
    String artifact = module.equals("bundle") ? "mintfs" : Path.of(module).getFileName().toString();
    return tree().resolve(module + "/target/" + artifact + "-" + VERSION + ".jar");
  }

  /** Returns the root of its built sources, or skips the test. */
  static synchronized Path tree() throws IOException {
    Path tree = CHECKOUT.resolve("compatibility/target/release-" + VERSION);
    Path built = tree.resolve("built");
    if (!Files.exists(built)) {
      Tool git = Tool.named("git");
      assumeTrue(
          git.run("-C", CHECKOUT, "cat-file", "-e", COMMIT).status() == 0,
          "this checkout lacks commit " + COMMIT + "; a shallow one needs git fetch --unshallow");
      Path tar = Files.createDirectories(tree).resolve("sources.tar");
      git.run("-C", CHECKOUT, "archive", "--output", tar, COMMIT).orFail();
      Tool.named("tar").run("-xf", tar, "-C", tree).orFail();
      String modules = String.join(",", LIBRARIES) + "," + EXAMPLE_DRIVER;
      Tool.named("mvn")
          .run("-B", "-q", "-f", tree, "-pl", modules, "-am", "-Dmaven.test.skip=true", "package")
          .orFail();
      Files.createFile(built);
    }
    return tree;
  }
}

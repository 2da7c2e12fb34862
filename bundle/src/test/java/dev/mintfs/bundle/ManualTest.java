package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualTest {
  private static final Pattern EXAMPLE = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final String IMPORTS =
      "dev.mintfs.bio dev.mintfs.cache dev.mintfs.hdi dev.mintfs.nio dev.mintfs.xfs java.net java.nio"
          + " java.nio.channels java.nio.file java.time java.util";

  /** Runs the examples in their order, in a process whose working directory is theirs. */
  @Test
  void theExamplesOfTheReadmeAndTheJavaPageRunAndPrintWhatTheySay(@TempDir Path temp)
      throws Exception {
    Path root = Path.of(System.getProperty("mintfs.root"));
    String page =
        Files.readString(root.resolve("README.md"))
            + Files.readString(root.resolve("docs/java.md"));
    MintImage.at(temp.resolve("new.msa")).type("tos").size(720 << 10).format();
    StringBuilder source = new StringBuilder();
    for (String name : IMPORTS.split(" ", -1)) {
      source.append("import ").append(name).append(".*;\n");
    }
    source.append("class Examples { public static void main(String[] args) throws Exception {\n");
    EXAMPLE
        .matcher(page)
        .results()
        .forEach(example -> source.append("{\n" + example.group(1) + "}\n"));
    Path program = Files.writeString(temp.resolve("Examples.java"), source + "}}");
    Fixtures.file(temp, "DEMO.PRG", "program");
    Fixtures.file(temp, "rootfs/etc/motd", "welcome");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                program.toString())
            .directory(temp.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output.lines())
        .isNotEmpty()
        .containsExactlyElementsOf(
            Pattern.compile("// prints (.*)")
                .matcher(page)
                .results()
                .map(m -> m.group(1))
                .toList());
    assertThat(temp.resolve("out/etc/motd")).hasContent("welcome");
  }
}

package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs.Result;
import dev.mintfs.testing.SnapshotXfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the command says when {@code --driver} is wrong or missing. */
final class NamedDriverAdviceTest {
  @TempDir Path directory;

  @BeforeEach
  void declarePlugIns() throws IOException {
    Files.write(
        Files.createDirectories(directory.resolve("plugin/META-INF/services"))
            .resolve("dev.mintfs.xfs.Xfs"),
        List.of(SnapshotXfs.class.getName(), SnapshotXfs.ReadOnly.class.getName()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyReaderWarnsOfAnotherFormatAndAdvisesNothing(boolean inPartition) throws IOException {
    makeAmbiguous(inPartition);
    for (String command : List.of("ls a.img", "get a.img / out", "info a.img")) {
      Result result = run(command + " --driver snapshot");
      assertThat(result.status()).as("%s", result).isZero();
      assertThat(result.err()).contains("warning", "look like minix").hasLineCount(1);
      assertThat(result.toString()).doesNotContain("allow", "destroy");
    }
  }

  @Test
  void onlyAWriteThatCouldGoAheadIsToldHow() throws IOException {
    makeAmbiguous(false);
    assertThat(run("mkdir a.img d --driver snapshot").err()).contains("minix", "--allow-damaged");
    assertThat(run("mkdir a.img d --driver frozen").err())
        .contains("cannot write", "look like minix")
        .doesNotContain("allow", "destroy");
    for (String command : List.of("check a.img", "check a.img --repair --allow-damaged")) {
      Result result = run(command + " --driver snapshot");
      assertThat(result.status()).isEqualTo(4);
      assertThat(result.out()).contains("look like minix").doesNotContain("allow");
    }
    assertThat(run("ls a.img --driver fat").err()).contains("look like minix, not like fat");
  }

  @Test
  void anUnknownFormatSuggestsTheNameOnlyBesideAPlugIn() {
    run("format a.img --type snapshot --size 1M");
    for (String command : List.of("ls", "info", "check")) {
      assertThat(run(command + " a.img").err()).contains("no known", "needs --driver NAME");
    }
    assertThat(run("ls a.img --driver minix").err()).contains("a.img").doesNotContain("--driver");
    assertThat(new Mintfs(directory).fails(1, "ls", "a.img")).doesNotContain("--driver");
  }

  /** Makes a Minix volume whose second half holds a snapshot. */
  private void makeAmbiguous(boolean inPartition) throws IOException {
    Path image = directory.resolve("a.img");
    if (inPartition) {
      new Mintfs(directory)
          .ok("partition", "a.img", "--table", "mbr", "--size", "4M", "rest:minix");
    }
    String format = "format a.img --force " + (inPartition ? "-p 1" : "--size 4M") + " --type ";
    assertThat(run(format + "snapshot").status()).isZero();
    byte[] snapshot = Files.readAllBytes(image);
    assertThat(run(format + "minix2").status()).isZero();
    byte[] both = Files.readAllBytes(image);
    System.arraycopy(snapshot, 2 << 20, both, 2 << 20, 2 << 20);
    Files.write(image, both);
  }

  private Result run(String line) {
    return new Mintfs(directory).run((Object[]) (line + " --drivers plugin").split(" ", -1));
  }
}

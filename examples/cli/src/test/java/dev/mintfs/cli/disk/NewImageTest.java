package dev.mintfs.cli.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a new image gets its name. */
final class NewImageTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;

  @BeforeEach
  void start() {
    mintfs = new Mintfs(directory);
    image = directory.resolve("d.img");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format IMAGE --type fat",
        "partition IMAGE --table gpt --size 8M",
        "convert IMAGE IMAGE"
      })
  void aReplacementIsForcedAroundItsRenameAndKeepsOwnerAndMode(String line) throws IOException {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root gives files away");
    mintfs.ok("format", image, "--type", "fat", "--size", "8M");
    Tool.named("chown").run("12:34", image).orFail();
    Tool.named("chmod").run("2640", image).orFail();
    Path log = directory.resolve("log");
    List<Object> traced = new ArrayList<>(List.of("-f", "--seccomp-bpf", "-y", "-o", log));
    traced.addAll(List.of("-e", "trace=fsync,fdatasync,/^rename"));
    traced.addAll(Mintfs.process().command());
    for (String word : (line + " --force").split(" ", -1)) {
      traced.add(word.equals("IMAGE") ? image : word);
    }
    Tool.named("strace").run(traced.toArray()).orFail();
    assertThat(Files.readString(log))
        .containsPattern(
            "(?s)sync\\(\\d+<[^>]*\\.tmp>.*rename[^\n]*d\\.img\".*sync\\(\\d+<[^>]*"
                + directory.getFileName()
                + ">");
    assertThat(Tool.named("stat").run("-c", "%u:%g %a", image).orFail()).isEqualTo("12:34 2640\n");
  }

  @Test
  void aKilledFormatLeavesNoImageAndTheNextOneClearsItsDraft() throws Exception {
    Path big = directory.resolve("big");
    try (RandomAccessFile file = new RandomAccessFile(big.toFile(), "rw")) {
      file.setLength(1900 << 20);
    }
    Process format = Mintfs.process("format", image, "--type", "fat", "--from", directory).start();
    while (format.isAlive() && directory.toFile().list().length < 2) {
      Thread.sleep(1);
    }
    assertThat(format.destroyForcibly().waitFor()).isEqualTo(137);
    assertThat(image).doesNotExist();
    Files.writeString(big, "small");
    mintfs.ok("format", image, "--type", "fat", "--from", directory);
    assertThat(mintfs.ok("ls", image)).isEqualTo("big\n");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("big", "d.img");
  }
}

package dev.mintfs.explore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

final class FuzzTest {
  private static final int SECONDS = Integer.getInteger("mintfs.fuzzSeconds", 600);
  private static final int LONGEST_INPUT = 48;

  static Set<String> targets() {
    String chosen = System.getProperty("mintfs.fuzz");
    return chosen == null ? Fuzzer.TARGETS.keySet() : Set.of(chosen.split(",", -1));
  }

  @ParameterizedTest
  @MethodSource("targets")
  void everySeedIsTakenForWhatItIs(String name) throws Exception {
    assertThat(Fuzzer.TARGETS.get(name).call().cases())
        .allSatisfy(use -> assertThat(use.run(ByteBuffer.allocate(0))).isTrue());
  }

  /** The corpus stays in {@code target/fuzz}, so that a second run goes on from the first. */
  @Tag("explore")
  @ParameterizedTest
  @MethodSource("targets")
  void jazzerFindsNothing(String name) throws Exception {
    Path home = Path.of("target", "fuzz", name).toAbsolutePath();
    // Jazzer lengthens its inputs slowly, unless it starts with a long one.
    byte[] start = new byte[LONGEST_INPUT];
    new Random(1).nextBytes(start);
    Files.write(Files.createDirectories(home.resolve("corpus")).resolve("start"), start);
    List<String> command = new ArrayList<>();
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "-Xms256m",
            "-Xmn16m",
            "-XX:+UseSerialGC",
            "-Dmintfs.shared=" + System.getProperty("mintfs.shared"),
            "-cp",
            System.getProperty("java.class.path"),
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + Fuzzer.class.getName(),
            "--target_args=" + name,
            "--instrumentation_includes=dev.mintfs.**",
            "--instrumentation_excludes=dev.mintfs.explore.**:dev.mintfs.testkit.**:dev.mintfs.cache.**",
            "--custom_hook_includes=dev.mintfs.**:org.tukaani.xz.**:org.apache.commons.compress.**",
            "-max_total_time=" + SECONDS,
            "-timeout=60",
            "-max_len=" + LONGEST_INPUT,
            "corpus"));
    if (Fuzzer.SUMMED.contains(name)) {
      command.add("--custom_hooks=" + Checksums.class.getName());
    }
    Process jazzer =
        new ProcessBuilder(command)
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(home.resolve("log").toFile())
            .start();
    assertThat(jazzer.waitFor()).as("Jazzer's status; see %s", home.resolve("log")).isZero();
  }
}

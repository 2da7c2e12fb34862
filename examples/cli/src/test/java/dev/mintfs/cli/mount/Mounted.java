package dev.mintfs.cli.mount;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.cli.Main;
import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A real {@code mintfs mount} of {@code disk.img} on {@code mnt}, in a process of its own. */
final class Mounted {
  private static final int PATIENCE_SECONDS = 120;

  /** {@code is WANTED COMMAND...} checks output, and {@code fails WORDS COMMAND...} an error. */
  private static final String PRELUDE =
      """
      set -euo pipefail
      umask 022
      export TZ=UTC GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
      export GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.org
      trap 'echo "failed: $BASH_COMMAND"' ERR
      is() { got=$("${@:2}"); [ "$got" = "$1" ] || { echo "${*:2}: '$got', not '$1'"; exit 1; }; }
      fails() {
        if got=$("${@:2}" 2>&1); then echo "${*:2}: succeeded"; exit 1; fi
        [[ $got == *"$1"* ]] || { echo "${*:2}: '$got', not '$1'"; exit 1; }
      }
      cd "$0"
      """;

  private final Path directory;
  private final Path mountPoint;
  private final Process process;

  Mounted(Path directory, String... options) throws Exception {
    this(directory, Main.class, options);
  }

  Mounted(Path directory, Class<?> main, String... options) throws Exception {
    assumeFuse();
    this.directory = directory;
    mountPoint = Files.createDirectories(directory.resolve("mnt")).toRealPath();
    List<String> arguments = new ArrayList<>(List.of("mount", "disk.img", "mnt"));
    arguments.addAll(List.of(options));
    ProcessBuilder builder = Mintfs.process(arguments.toArray());
    builder.command().set(builder.command().indexOf(Main.class.getName()), main.getName());
    // A build that runs in the background would pass on an ignored SIGINT.
    builder.command().addAll(0, List.of("env", "--default-signal", "LC_ALL=C.UTF-8", "TZ=UTC"));
    builder.command().add(builder.command().indexOf("-cp"), "--enable-native-access=ALL-UNNAMED");
    process =
        builder
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
    for (int i = 0; i < PATIENCE_SECONDS * 50 && process.isAlive() && !isMounted(); i++) {
      Thread.sleep(20);
    }
    if (!isMounted()) {
      process.destroyForcibly();
      assumeTrue(!log().contains("libfuse 2 is missing"), "libfuse2 is not installed");
      throw new AssertionError("not mounted: " + log());
    }
  }

  static void assumeFuse() {
    assumeTrue(Files.isWritable(Path.of("/dev/fuse")), "/dev/fuse cannot be used");
    Tool.named("fusermount");
  }

  /** Runs a Bash script, which must succeed, in the directory that holds the mount point. */
  void run(String script) throws IOException {
    Tool.named("bash").runWithInput(script, "-c", PRELUDE + "eval \"$(cat)\"", directory).orFail();
  }

  long pid() {
    return process.pid();
  }

  int unmount() throws Exception {
    Tool.named("fusermount").run("-u", mountPoint).orFail();
    return status();
  }

  /** Waits for the command to end, which must leave nothing mounted. */
  int status() throws Exception {
    assertThat(process.waitFor(PATIENCE_SECONDS, SECONDS)).as("ended").isTrue();
    assertThat(isMounted()).as("still mounted").isFalse();
    return process.exitValue();
  }

  /** Returns all that the command has printed. */
  String log() throws IOException {
    return Files.readString(directory.resolve("log"));
  }

  /** Leaves neither a process nor a mount, whatever became of the test. */
  void discard() throws Exception {
    process.destroyForcibly().waitFor();
    if (isMounted()) {
      Tool.named("fusermount").run("-uz", mountPoint).orFail();
    }
  }

  private boolean isMounted() throws IOException {
    return Files.readString(Path.of("/proc/self/mounts")).contains(" " + mountPoint + " ");
  }
}

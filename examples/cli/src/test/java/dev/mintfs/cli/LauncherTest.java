package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher in a checkout of its own, with scripts that stand in for Java and Maven. */
final class LauncherTest {
  @TempDir Path directory;
  private Path checkout;
  private Path source;
  private Path jar;

  @BeforeEach
  void makeCheckout() throws IOException {
    Tool.named("sh");
    directory = directory.toRealPath();
    checkout = Files.createDirectories(directory.resolve("my checkout"));
    jar = checkout.resolve("examples/cli/target/mintfs.jar");
    source = Files.createDirectories(checkout.resolve("examples/cli/src/main")).resolve("A.java");
    Files.createFile(source);
    Files.createFile(checkout.resolve("examples/cli/pom.xml"));
    Files.copy(Path.of(System.getProperty("mintfs.root"), "mintfs"), checkout.resolve("mintfs"));
    Files.createDirectories(directory.resolve("bin"));
    script("java", "printf '%s\\n' \"$LC_ALL\" \"$@\"");
    script("mvn", "echo built | tee -a ../builds; sleep 0.2; touch examples/cli/target/mintfs.jar");
  }

  private void script(String name, String body) throws IOException {
    Path file = Files.writeString(directory.resolve("bin/" + name), "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private Process start(String command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", command).directory(directory.toFile());
    builder.environment().clear();
    builder.environment().put("PATH", directory + "/bin:" + System.getenv("PATH"));
    builder.environment().put("HOME", directory.toString());
    return builder.start();
  }

  private List<String> output(Process process) throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
  }

  @Test
  void worksThroughLinksAndPassesArgumentsOptionsAndALocale() throws IOException {
    Files.createSymbolicLink(directory.resolve("bin/first"), Path.of("../my checkout/mintfs"));
    Files.createSymbolicLink(directory.resolve("second"), Path.of("bin/first"));
    assertThat(output(start("JAVA_OPTS='-Xmx9m -XX:+UseG1GC' ./second ls 'a b' '*'")))
        .startsWith("C.UTF-8")
        .contains("-Xmx9m")
        .doesNotContain("-XX:+UseSerialGC", "built")
        .endsWith("-jar", jar.toString(), "ls", "a b", "*");
  }

  @Test
  void buildsOnceForTwoStartsAndAgainAfterAChange() throws IOException {
    Process first = start("my*/mintfs");
    Process second = start("my*/mintfs");
    assertThat(output(first)).contains(jar.toString());
    assertThat(output(second)).contains(jar.toString());
    output(start("my*/mintfs"));
    assertThat(directory.resolve("builds")).hasContent("built");
    Files.delete(source);
    output(start("my*/mintfs"));
    assertThat(directory.resolve("builds")).hasContent("built\nbuilt");
  }

  @Test
  void failedBuildRunsNothing() throws Exception {
    script("mvn", "touch examples/cli/target/mintfs.jar; exit 1");
    Process process = start("my*/mintfs");
    assertThat(output(process)).isEmpty();
    assertThat(process.waitFor()).isEqualTo(1);
    assertThat(jar).doesNotExist();
  }

  @Test
  void jarBesideTheScriptNeedsNoBuild() throws IOException {
    Path beside = Files.createFile(checkout.resolve("mintfs.jar"));
    assertThat(output(start("my*/mintfs"))).endsWith(beside.toString());
    assertThat(directory.resolve("builds")).doesNotExist();
  }

  @Test
  void aDamagedClassArchiveIsMadeAgain() throws IOException {
    script(
        "java",
        """
        for word; do
          case $word in
            -XX:ArchiveClassesAtExit=*) echo classes >"${word#*=}"; echo made >>rehearsals ;;
            -XX:SharedArchiveFile=*) cat "${word#*=}" ;;
          esac
        done""");
    for (String damage : List.of("", "", "cla", "claSses\n")) {
      if (!damage.isEmpty()) {
        try (Stream<Path> files = Files.list(jar.getParent())) {
          Path archive = files.filter(file -> file.toString().endsWith(".jsa")).findAny().get();
          Files.writeString(archive, damage);
          Files.setLastModifiedTime(archive, Files.getLastModifiedTime(jar));
        }
      }
      assertThat(output(start("my*/mintfs"))).containsExactly("classes");
    }
    assertThat(directory.resolve("rehearsals")).hasContent("made\nmade\nmade");
  }

  @Test
  void aJvmThatCanKeepLinkedClassesIsGivenThemAndTheListOfDrivers() throws IOException {
    script(
        "java",
        """
        for word; do
          case $word in
            -XX:+PrintFlagsFinal) echo ccstr AOTCacheOutput; exit ;;
            -XX:AOTCacheOutput=*) f=${word#*=}; echo linked >"$f"; printf a.B,c.D >"${f%/*}/drivers" ;;
            -XX:AOTCache=*) cat "${word#*=}" ;;
            -Dmintfs.* | -jar) echo "$word" ;;
          esac
        done""");
    assertThat(output(start("my*/mintfs")))
        .containsExactly("linked", "-Dmintfs.listedDrivers=a.B,c.D");
    assertThat(output(start("JAVA_OPTS=-Xshare:off my*/mintfs"))).containsExactly("-jar");
    assertThat(output(start("JAVA_OPTS=--add-modules=bfs my*/mintfs"))).containsExactly("-jar");
  }

  @Test
  void anotherJarOfTheSameTimeGetsAnArchiveOfItsOwn() throws IOException {
    script(
        "java",
        """
        for word; do
          case $word in
            -XX:ArchiveClassesAtExit=*) cat my*/mintfs.jar | tee -a rehearsals >"${word#*=}" ;;
            -XX:SharedArchiveFile=*) cat "${word#*=}" ;;
          esac
        done""");
    for (String classes : List.of("old", "old", "newer")) {
      Path beside = Files.writeString(checkout.resolve("mintfs.jar"), classes);
      Files.setLastModifiedTime(beside, FileTime.fromMillis(1_000_000));
      assertThat(output(start("my*/mintfs"))).containsExactly(classes);
    }
    assertThat(directory.resolve("rehearsals")).hasContent("oldnewer");
  }
}

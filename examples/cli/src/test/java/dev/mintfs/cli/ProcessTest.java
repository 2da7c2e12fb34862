package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What only a process of its own can show: signals, pipes, locales and the classes it loads. */
final class ProcessTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;

  @BeforeEach
  void makeVolume() {
    mintfs = new Mintfs(directory);
    image = directory.resolve("d.img");
    mintfs.ok("format", image, "--type", "fat32", "--size", "2G");
  }

  private static String read(InputStream stream) throws IOException {
    return new String(stream.readAllBytes(), UTF_8);
  }

  private Path hole(String name, long size) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(directory.resolve(name).toFile(), "rw")) {
      file.setLength(size);
    }
    return directory.resolve(name);
  }

  @Test
  void terminatedPutLeavesACleanVolumeAndNoPartialFile() throws Exception {
    Path big = hole("big", 1900 << 20);
    Files.setLastModifiedTime(image, FileTime.fromMillis(0));
    Process put = Mintfs.process("put", image, big, "/").start();
    while (put.isAlive() && Files.getLastModifiedTime(image).toMillis() == 0) {
      Thread.sleep(1);
    }
    put.toHandle().destroy();
    assertThat(read(put.getErrorStream())).contains("cancelled").hasLineCount(1);
    assertThat(put.waitFor()).isEqualTo(143);
    Tool.named("fsck.fat").run("-n", image).orFail();
    assertThat(mintfs.ok("ls", image)).isEmpty();
  }

  @Test
  void shellThatIsTerminatedWhileItWaitsKeepsItsWork() throws Exception {
    Process shell = Mintfs.process("shell", image).start();
    shell.getOutputStream().write("mkdir kept\npwd\n".getBytes(UTF_8));
    shell.getOutputStream().flush();
    assertThat(shell.getInputStream().read()).isEqualTo('/');
    shell.toHandle().destroy();
    assertThat(shell.waitFor()).isEqualTo(143);
    Tool.named("fsck.fat").run("-n", image).orFail();
    assertThat(mintfs.ok("ls", image)).isEqualTo("kept\n");
  }

  @Test
  void closedPipeEndsQuietly() throws Exception {
    mintfs.ok("put", image, hole("big", 4 << 20), "/");
    Process cat = Mintfs.process("cat", image, "big").start();
    cat.getInputStream().close();
    assertThat(read(cat.getErrorStream())).isEmpty();
    assertThat(cat.waitFor()).isEqualTo(141);
  }

  @Test
  void underTheCLocaleNamesAreListedAndWhatCannotWorkSaysWhy() throws Exception {
    mintfs.ok("mkdir", image, "Grüße");
    ProcessBuilder builder = Mintfs.process("shell", image).directory(directory.toFile());
    builder.environment().put("LC_ALL", "C");
    Process shell = builder.start();
    try (OutputStream script = shell.getOutputStream()) {
      script.write("ls\nget / out\n".getBytes(UTF_8));
    }
    assertThat(read(shell.getInputStream())).isEqualTo("Grüße\n");
    String error = read(shell.getErrorStream());
    if (shell.waitFor() == 0) {
      assertThat(Tool.named("ls").run(directory.resolve("out")).orFail()).isEqualTo("Grüße\n");
    } else {
      assertThat(error).contains("UTF-8").hasLineCount(1);
    }
  }

  @Test
  void listingLoadsNoLibrary() throws Exception {
    assertThat(loadedBy("ls", "-l", image))
        .anyMatch(line -> line.contains(" dev.mintfs.cli.files.Ls "))
        .noneMatch(
            line ->
                line.matches(
                    ".*] (picocli|org.jline|me.tongfei|jnr|org.tukaani|org.apache|com.github)\\..*"));
  }

  @Test
  void fatLoadsOneClassOfExt() throws Exception {
    assertThat(loadedBy("ls", image))
        .filteredOn(line -> line.contains("] dev.mintfs.ext."))
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"fat12, fat", "exfat, exfat", "minix3, minix", "ext4, ext"})
  void readingLoadsNoCheckAndNoFormatter(String type, String driver) throws Exception {
    Path small = directory.resolve("small.img");
    mintfs.ok("format", small, "--type", type, "--size", "1M");
    mintfs.ok("put", small, hole("file", 5000), "/");

    assertThat(loadedBy("get", small, "/file", directory.resolve("copy")))
        .anyMatch(line -> line.contains(" dev.mintfs." + driver + ".space."))
        .noneMatch(line -> line.matches(".*] dev.mintfs.\\w+.(check|format)\\..*"))
        .noneMatch(
            line ->
                !driver.equals("exfat") && line.matches(".*] dev.mintfs.exfat.(?!ExfatXfs ).*"));
  }

  private static List<String> loadedBy(Object... arguments) throws Exception {
    ProcessBuilder builder = Mintfs.process(arguments).redirectErrorStream(true);
    builder.command().add(1, "-verbose:class");
    Process process = builder.start();
    List<String> classes = read(process.getInputStream()).lines().toList();
    assertThat(process.waitFor()).isZero();
    return classes;
  }
}

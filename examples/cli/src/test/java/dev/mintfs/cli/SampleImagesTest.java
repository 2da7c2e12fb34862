package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The images of {@code examples/images}, as other people's tools see them. */
final class SampleImagesTest {
  private static final Path SAMPLES = Path.of(System.getProperty("mintfs.root"), "examples/images");

  @TempDir Path directory;

  private static void assertTos(Path volume) throws IOException {
    Tool.named("fsck.fat").run("-n", "-A", volume).orFail();
    assertThat(Tool.named("mtype").run("-i", volume, "::README.TXT").orFail())
        .startsWith("This is a TOS volume");
  }

  private static void assertMinix(Path volume) throws IOException {
    assertThat(Tool.named("fsck.minix").run("-fl", volume).orFail()).contains("/etc/motd");
  }

  @Test
  void floppyAndMinixVolumeAreSound() throws IOException {
    assertTos(SAMPLES.resolve("floppy.st"));
    assertMinix(SAMPLES.resolve("minix.img"));
  }

  @Test
  void partitionsOfTheHardDiskAreSound() throws IOException {
    Path disk = SAMPLES.resolve("harddisk.img");
    String table = Tool.named("parted").run("-ms", disk, "unit", "B", "print").orFail();
    assertTos(cut(disk, table, 1));
    assertMinix(cut(disk, table, 2));
  }

  private Path cut(Path disk, String table, int partition) throws IOException {
    Matcher row = Pattern.compile("(?m)^" + partition + ":(\\d+)B:(\\d+)B").matcher(table);
    assertThat(row.find()).as(table).isTrue();
    int start = Integer.parseInt(row.group(1));
    int end = Integer.parseInt(row.group(2)) + 1;
    return Files.write(
        directory.resolve("part"), Arrays.copyOfRange(Files.readAllBytes(disk), start, end));
  }
}

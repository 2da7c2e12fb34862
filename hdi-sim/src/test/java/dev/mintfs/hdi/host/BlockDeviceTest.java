package dev.mintfs.hdi.host;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.contents;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.testing.Tool;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a loop device over a file of the test's own. */
class BlockDeviceTest {
  @TempDir Path directory;
  private Path device;

  @BeforeEach
  void attach() throws IOException {
    Tool.named("perl");
    assumeTrue(Files.isWritable(Path.of("/dev/loop-control")), "loop devices cannot be used");
    Path file = blankFile(directory.resolve("disk"), 4 << 20);
    device = Path.of(Tool.named("losetup").run("-f", "--show", file).orFail().strip());
  }

  @AfterEach
  void detach() throws IOException {
    if (device != null) {
      Tool.named("losetup").run("-d", device).orFail();
    }
  }

  @Test
  void aClaimedDeviceIsReadButNotWritten() throws Exception {
    String script =
        "$| = 1; sysopen F, $ARGV[0], O_RDONLY | O_EXCL or die; print qq(ok\\n); <STDIN>";
    Process holder = new ProcessBuilder("perl", "-MFcntl", "-e", script, device.toString()).start();
    try {
      assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("ok");
      assertThatThrownBy(() -> ImageFile.at(device).open())
          .hasMessageContaining("claimed")
          .satisfies(e -> assertThat(MintException.codeOf(e)).hasValue(ErrorCode.EBUSY));
      ImageFile.at(device).readOnly(true).open().close();
    } finally {
      holder.getOutputStream().close();
      holder.waitFor();
    }
    ImageFile.at(device).open().close();
  }

  @Test
  void aWriterKeepsMkfsOutUntilItClosesAndAPlainReaderKeepsNobodyOut() throws IOException {
    try (InputStream reader = Files.newInputStream(device)) {
      try (Disk writer = ImageFile.at(device).open()) {
        assertThat(Tool.named("mkfs.fat").run(device).output()).contains("busy");
        assertThat(contents(writer, 0, 1)).isEqualTo(reader.readNBytes(512));
      }
      Tool.named("mkfs.fat").run(device).orFail();
    }
  }

  @Test
  void aReaderNoticesAWriter() throws IOException {
    try (Disk reader = ImageFile.at(device).readOnly(true).open()) {
      assertThat(contents(reader, 0, 1)).containsOnly(0);
      FileTime before = Files.getLastModifiedTime(device);
      Tool.named("mkfs.fat").run(device).orFail();
      // The kernel's own writes, and those through another node, leave this one's time alone.
      Files.setLastModifiedTime(device, before);
      assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader, 0, 1));
    }
  }
}

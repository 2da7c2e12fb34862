package dev.mintfs.hdi.host;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReaderBesideWriterTest {
  private static final byte[] OLD = noise(4096, 1);

  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void makeImage() throws IOException {
    file = Files.write(directory.resolve("disk"), OLD);
  }

  private static Disk reader(Path path) throws IOException {
    return ImageFile.at(path).readOnly(true).open();
  }

  /** Writes as another program would, without a lock. */
  private static void scribble(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, WRITE)) {
      channel.write(ByteBuffer.allocate(1), 3000);
    }
  }

  @Test
  void aWriteRightAfterTheLastOneFailsEveryLaterRead() throws IOException {
    for (int round = 0; round < 10; round++) {
      Files.write(file, OLD);
      FileTime before = Files.getLastModifiedTime(file);
      try (Disk reader = reader(file)) {
        assertThat(contents(reader)).isEqualTo(OLD);
        scribble(file);
        assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader, 0, 1));
        Files.setLastModifiedTime(file, before);
        assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader, 0, 1));
      }
    }
  }

  @Test
  void aHostThatKeepsWholeSecondsHidesNoWrite() throws IOException {
    keepAsFatWould();
    try (Disk reader = reader(file)) {
      scribble(file);
      keepAsFatWould();
      assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader));
    }
  }

  private void keepAsFatWould() throws IOException {
    Files.setLastModifiedTime(file, FileTime.fromMillis(System.currentTimeMillis() / 2000 * 2000));
  }

  @Test
  void aFileThatWasCutIsCalledChanged() throws IOException {
    try (Disk reader = reader(file)) {
      Files.write(file, new byte[0]);
      assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader));
    }
  }

  @Test
  void whatHappensToTheNameIsNoChangeAndHidesNone() throws IOException {
    try (Disk reader = reader(file)) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
      ImageFile.at(file).open().close();
      Path other = Files.createLink(directory.resolve("other"), file);
      ImageFile.at(file).replace(true).create(512).close();
      assertThat(contents(reader)).isEqualTo(OLD);
      Files.delete(file);
      assertThat(contents(reader)).isEqualTo(OLD);
      scribble(other);
      assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader));
    }
  }

  @Test
  void onAnotherProviderOurOwnWritesAreSeen() throws IOException {
    try (FileSystem jimfs = Jimfs.newFileSystem(Configuration.unix());
        Disk reader = reader(Files.write(jimfs.getPath("disk"), OLD));
        Disk writer = ImageFile.at(jimfs.getPath("disk")).open()) {
      assertThat(contents(reader)).isEqualTo(OLD);
      writer.write(1, ByteBuffer.allocate(512));
      assertFails(XhdiError.MEDIUM_CHANGED, () -> contents(reader));
    }
  }
}

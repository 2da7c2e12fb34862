package dev.mintfs.hdi.host;

import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.OtherProcess;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OneWriterTest {
  @TempDir Path directory;

  private static void assertRefused(ThrowingCallable call, String holder) {
    assertThatThrownBy(call)
        .isInstanceOf(FileSystemException.class)
        .hasMessageContaining("in use: " + holder)
        .satisfies(e -> assertThat(MintException.codeOf(e)).hasValue(ErrorCode.EBUSY));
  }

  @Test
  void theLockOutlivesRefusedWritersAndClosedReaders() throws IOException {
    Path file = blankFile(directory.resolve("disk"), 4096);
    Path alias = Files.createLink(directory.resolve("alias"), file);
    Disk earlyReader = ImageFile.at(file).readOnly(true).open();
    try (Disk writer = ImageFile.at(file).open()) {
      writer.write(1, ByteBuffer.wrap(noise(512, 1)));
      earlyReader.close();
      assertRefused(() -> ImageFile.at(alias).open(), "this process");
      assertRefused(() -> ImageFile.at(file).replace(true).create(512), "this process");
      try (Disk reader = ImageFile.at(alias).readOnly(true).open()) {
        assertThat(contents(reader, 1, 1)).isEqualTo(noise(512, 1));
      }
      assertThat(OtherProcess.tryToOpen(file)).contains("in use: another process");
    }
    try (OtherProcess other = new OtherProcess(file)) {
      assertThat(other.outcome()).isEqualTo("opened");
      assertRefused(() -> ImageFile.at(file).open(), "another process");
      ImageFile.at(file).readOnly(true).open().close();
    }
    ImageFile.at(file).open().close();
  }

  @Test
  void aNewOrReplacedMsaFileIsLockedToo() throws IOException {
    Path file = directory.resolve("disk.msa");
    try (Disk writer = ImageFile.at(file).create(720 << 10)) {
      assertRefused(() -> ImageFile.at(file).open(), "this process");
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-rw----"));
      writer.write(1, ByteBuffer.wrap(noise(512, 1)));
      writer.force();
      assertRefused(() -> ImageFile.at(file).open(), "this process");
      assertThat(OtherProcess.tryToOpen(file)).contains("in use: another process");
    }
    ImageFile.at(file).open().close();
  }

  @Test
  void aLockThatOtherCodeHereHoldsIsRespectedAndKept() throws IOException {
    Path file = blankFile(directory.resolve("disk"), 4096);
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      assertThat(channel.lock().isValid()).isTrue();
      assertRefused(() -> ImageFile.at(file).open(), "this process");
      assertThat(OtherProcess.tryToOpen(file)).contains("in use");
    }
    ImageFile.at(file).open().close();
  }

  @Test
  void eachFileSystemOfAnotherProviderHasItsOwnWriters() throws IOException {
    try (FileSystem one = Jimfs.newFileSystem(Configuration.unix());
        FileSystem two = Jimfs.newFileSystem(Configuration.unix());
        Disk first = ImageFile.at(one.getPath("disk")).create(512);
        Disk second = ImageFile.at(two.getPath("disk")).create(1024)) {
      assertThat(first.sectors() + second.sectors()).isEqualTo(3);
      assertRefused(() -> ImageFile.at(one.getPath("/work/disk")).open(), "this process");
    }
  }
}

package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.filesIn;
import static dev.mintfs.hdi.Samples.noise;
import static dev.mintfs.hdi.Samples.putAhdi;
import static dev.mintfs.hdi.Samples.swapped;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.StoreDisk;
import dev.mintfs.testing.Tool;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImageFileTest {
  @TempDir Path directory;

  private FileSystem fileSystem(String provider) throws IOException {
    return provider.equals("jimfs")
        ? Jimfs.newFileSystem(Configuration.unix())
        : FileSystems.newFileSystem(directory.resolve("a.zip"), Map.of("create", "true"));
  }

  @ParameterizedTest
  @CsvSource({"jimfs, a.st", "jimfs, a.msa", "zip, a.st", "zip, a.msa"})
  void imagesAreCreatedChangedAndConvertedOnOtherProviders(String provider, String name)
      throws IOException {
    try (FileSystem host = fileSystem(provider)) {
      Path file = host.getPath(name);
      byte[] expected = new byte[360 << 10];
      ImageFile.at(file).create(expected.length).close();
      try (Disk disk = ImageFile.at(file).open()) {
        for (int sector : new int[] {5, 700}) {
          disk.write(sector, ByteBuffer.wrap(noise(1024, sector)));
          System.arraycopy(noise(1024, sector), 0, expected, sector * 512, 1024);
          disk.force();
        }
      }
      try (Disk disk = ImageFile.at(file).readOnly(true).open()) {
        ImageFile.at(file).replace(true).container(Container.RAW).createFrom(disk);
      }
      assertThat(Files.readAllBytes(file)).isEqualTo(expected);
      assertThat(filesIn(file.toAbsolutePath().getParent())).containsExactly(name);
    }
  }

  @Test
  void readingAnImageInAZipLeavesTheArchiveAlone() throws IOException {
    try (FileSystem zip = fileSystem("zip")) {
      Files.write(zip.getPath("a.st"), noise(4096, 1));
    }
    Path archive = Files.setLastModifiedTime(directory.resolve("a.zip"), FileTime.fromMillis(0));
    try (FileSystem zip = fileSystem("zip");
        Disk disk = ImageFile.at(zip.getPath("a.st")).open()) {
      assertThat(contents(disk)).isEqualTo(noise(4096, 1));
      disk.force();
    }
    assertThat(Files.getLastModifiedTime(archive).toMillis()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"host, a.st", "host, a.msa", "jimfs, a.st", "zip, a.st"})
  void anInterruptedThreadGoesOnAndKeepsItsFlag(String provider, String name) throws IOException {
    try (FileSystem other = fileSystem(provider)) {
      Path file = provider.equals("host") ? directory.resolve(name) : other.getPath(name);
      Thread.currentThread().interrupt();
      try (Disk disk = ImageFile.at(file).sync(true).create(360 << 10)) {
        disk.write(3, ByteBuffer.wrap(noise(512, 1)));
        disk.flush();
        assertThat(contents(disk, 3, 1)).isEqualTo(noise(512, 1));
      } finally {
        assertThat(Thread.interrupted()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"host", "jimfs"})
  void threadsUnderAHailOfInterruptsKeepTheirOwnSectors(String provider) throws Exception {
    try (FileSystem jimfs = fileSystem("jimfs");
        Disk disk =
            ImageFile.at(provider.equals("host") ? directory.resolve("a") : jimfs.getPath("a"))
                .create(1 << 20)) {
      List<Thread> threads = new ArrayList<>();
      List<Future<?>> results = new ArrayList<>();
      for (int number = 0; number < 4; number++) {
        int sector = number * 8;
        FutureTask<?> task =
            new FutureTask<>(
                () -> {
                  ByteBuffer direct = ByteBuffer.allocateDirect(4096);
                  for (int round = 0; round < 300; round++) {
                    byte[] data = noise(4096, sector * 1000L + round);
                    disk.write(sector, direct.clear().put(data).flip());
                    assertThat(contents(disk, sector, 8)).isEqualTo(data);
                  }
                  return null;
                });
        results.add(task);
        threads.add(new Thread(task));
      }
      threads.forEach(Thread::start);
      while (threads.stream().anyMatch(Thread::isAlive)) {
        threads.forEach(Thread::interrupt);
        Thread.sleep(1);
      }
      for (Future<?> result : results) {
        result.get();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFlushForcesOnlyWithSync(boolean sync) throws IOException {
    int[] forces = {0};
    ByteStore store =
        new ByteStore() {
          @Override
          public long size() {
            return 512;
          }

          @Override
          public void read(long position, ByteBuffer buffer) {}

          @Override
          public void write(long position, ByteBuffer buffer) {}

          @Override
          public void force() {
            forces[0]++;
          }

          @Override
          public void close() {}
        };
    Disk disk = new StoreDisk("", store, 0, 512, false, sync);
    disk.flush();
    assertThat(forces[0]).isEqualTo(sync ? 1 : 0);
    disk.force();
    assertThat(forces[0]).isEqualTo(sync ? 2 : 1);
  }

  @Test
  void newImagesAndCopiesAreSparse() throws IOException {
    Path huge = directory.resolve("huge");
    ImageFile.at(huge).create(1L << 40).close();
    assertThat(huge).hasSize(1L << 40);
    MemoryDisk source = new MemoryDisk(32 << 20);
    source.write(9001, ByteBuffer.wrap(noise(5120, 1)));
    Path copy = directory.resolve("copy");
    ImageFile.at(copy).createFrom(source);
    assertThat(Files.readAllBytes(copy)).isEqualTo(source.toByteArray());
    for (Path file : List.of(huge, copy)) {
      String blocks = Tool.named("stat").run("-c", "%b", file).orFail();
      assertThat(Long.parseLong(blocks.strip())).isLessThan(2048);
    }
  }

  @Test
  void anOffsetImageTouchesOnlyItsWholeSectors() throws IOException {
    byte[] bytes = noise(100 + (1 << 20) + 77, 1);
    Path file = Files.write(directory.resolve("outer"), bytes);
    try (Disk disk = ImageFile.at(file).offset(100).open()) {
      assertThat(contents(disk)).isEqualTo(Arrays.copyOfRange(bytes, 100, 100 + (1 << 20)));
      disk.write(0, ByteBuffer.allocate(1 << 20));
      assertFails(XhdiError.OUT_OF_RANGE, () -> disk.write(2048, ByteBuffer.allocate(512)));
    }
    Arrays.fill(bytes, 100, 100 + (1 << 20), (byte) 0);
    assertThat(file).hasBinaryContent(bytes);
    assertThatThrownBy(() -> ImageFile.at(file).offset(2 << 20).open())
        .hasMessageContaining("outside the image");
  }

  @Test
  void aSwappedDumpIsWrittenSwappedAndTheCallersBytesStay() throws IOException {
    byte[] plain = new byte[1 << 20];
    putAhdi(plain, 0, 2, "GEM", 2, 2000);
    Path file = directory.resolve("ide");
    ImageFile.at(file).byteSwapped(true).createFrom(MemoryDisk.of(plain));
    byte[] data = noise(600 << 10, 1);
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.isByteSwapped()).isTrue();
      image.write(2, ByteBuffer.wrap(data).asReadOnlyBuffer());
      System.arraycopy(data, 0, plain, 1024, data.length);
      assertThat(contents(image)).isEqualTo(plain);
    }
    assertThat(file).hasBinaryContent(swapped(plain));
  }

  @Test
  void aFailedCopyLeavesTheOldFileOrNone() throws IOException {
    FaultyDisk source = new FaultyDisk(MemoryDisk.of(noise(720 << 10, 1)));
    source.badSectors(1400, 1);
    Path old = Files.writeString(directory.resolve("old.msa"), "precious");
    assertFails(
        XhdiError.READ_ERROR, () -> ImageFile.at(directory.resolve("new")).createFrom(source));
    assertFails(XhdiError.READ_ERROR, () -> ImageFile.at(old).replace(true).createFrom(source));
    assertThatThrownBy(() -> ImageFile.at(old).replace(true).createFrom(new MemoryDisk(1L << 40)))
        .hasMessageContaining("no floppy has 1 TiB");
    assertThatThrownBy(() -> ImageFile.at(old).create(720 << 10))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThat(filesIn(directory)).containsExactly("old.msa");
    assertThat(old).hasContent("precious");
  }

  @Test
  void aClosedOrReadOnlyImageRefusesWithACode() throws IOException {
    Disk disk = ImageFile.at(blankFile(directory.resolve("a"), 512)).readOnly(true).open();
    assertFails(XhdiError.WRITE_PROTECTED, () -> disk.write(0, ByteBuffer.allocate(512)));
    disk.close();
    disk.close();
    assertFails(XhdiError.NOT_READY, () -> contents(disk));
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void whatIsNoFileIsRefusedWithoutWaiting() throws IOException {
    Path pipe = directory.resolve("pipe");
    Tool.named("mkfifo").run(pipe).orFail();
    assertThatThrownBy(() -> ImageFile.at(pipe).readOnly(true).open())
        .hasMessageContaining("neither a file");
    assertThatThrownBy(() -> ImageFile.at(directory).open()).hasMessageContaining("is a directory");
    Path missing = directory.resolve("no/such");
    assertThatThrownBy(() -> ImageFile.at(missing).open()).isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> ImageFile.at(missing).create(512))
        .hasMessage(missing + ": its directory does not exist");
  }
}

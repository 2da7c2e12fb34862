package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.contents;
import static dev.mintfs.bundle.Fixtures.random;
import static dev.mintfs.bundle.Fixtures.volume;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However a tree copy ends, it leaves no thread, no held node and no partial file. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TreeCopyThreadsTest {
  private static final int FILES = 300;
  private static final int LARGE = 9 << 20;

  enum Ending {
    CANCELLED,
    INTERRUPTED,
    LISTENER_THROWS
  }

  @TempDir Path temp;

  @AfterEach
  void noThreadIsLeft() {
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .doesNotContain("mintfs-copier", "mintfs-host-reader");
  }

  @ParameterizedTest
  @EnumSource
  void aGetThatEndsEarlyHoldsNoNode(Ending ending) throws IOException {
    try (MintFileSystem fs = volume("minix3")) {
      long free = Files.getFileStore(fs.getPath("/")).getUnallocatedSpace();
      Path tree = smallFiles(fs.getPath("/tree"));
      assertEnds(ending, copy -> copy.get(List.of(tree), temp));
      assertThat(contents(tree)).containsAllEntriesOf(contents(temp.resolve("tree")));
      for (int i = 0; i < FILES; i++) {
        Files.delete(tree.resolve("f" + i));
      }
      Files.delete(tree);
      fs.sync();
      assertThat(Files.getFileStore(fs.getPath("/")).getUnallocatedSpace()).isEqualTo(free);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aLargeFileThatIsCutShortLeavesNothingEitherWay(Ending ending) throws IOException {
    Path large = Files.write(temp.resolve("large"), random(LARGE));
    try (MintFileSystem fs = volume("fat16", 16 << 20)) {
      Path root = fs.getPath("/");
      assertEnds(ending, copy -> copy.putInto(List.of(large), root));
      assertThat(contents(root)).isEmpty();
      new TreeCopy().putInto(List.of(large), root);
      // The other thread may do all the work, and then the copy is over before it can be stopped.
      Path out = temp.resolve("out");
      Throwable end = catchThrowable(() -> endingWith(ending).get(List.of(root), out));
      Thread.interrupted();
      assertThat(contents(root)).containsAllEntriesOf(contents(out));
      if (contents(out).isEmpty()) {
        assertThat(end).isInstanceOfAny(InterruptedIOException.class, ArithmeticException.class);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aReplacementThatHasEmptiedTheOldFileIsFinished(Ending ending) throws IOException {
    Path source = Files.write(temp.resolve("f"), random(1_200_000));
    try (MintFileSystem fs = volume("fat12", 1440 << 10)) {
      Files.write(fs.getPath("/f"), random(1_000_000));
      Throwable end =
          catchThrowable(() -> endingWith(ending).putInto(List.of(source), fs.getPath("/")));
      assertThat(end instanceof ArithmeticException).isEqualTo(ending == Ending.LISTENER_THROWS);
      assertThat(Thread.interrupted()).isEqualTo(ending == Ending.INTERRUPTED);
      assertThat(contents(fs.getPath("/"))).isEqualTo(contents(temp));
    }
  }

  @Test
  void aBadSectorFailsItsLargeFileAndTheRestIsCopied() throws IOException {
    FaultyDisk disk = new FaultyDisk(new MemoryDisk(16 << 20));
    try (MintFileSystem fs = MintImage.on(disk).type("fat16").cacheSize(1 << 20).create()) {
      Files.write(fs.getPath("/large"), random(LARGE));
      Path tree = smallFiles(fs.getPath("/tree"));
      disk.badForReading(10_000, 1);
      assertThatThrownBy(() -> new TreeCopy().get(List.of(fs.getPath("/")), temp))
          .isInstanceOf(FileSystemException.class)
          .hasMessageContaining("/large");
      assertThat(temp.resolve("large")).doesNotExist();
      assertThat(contents(temp.resolve("tree"))).isEqualTo(contents(tree));
    }
  }

  @Test
  void aFullVolumeEndsAPutWhoseReaderIsFarAhead() throws IOException {
    Path tree = Files.createDirectory(temp.resolve("tree"));
    for (int i = 0; i < 20; i++) {
      Files.write(tree.resolve("f" + i), random(300_000 + i));
    }
    try (MintFileSystem fs = volume("fat12", 1440 << 10)) {
      assertThatThrownBy(() -> new TreeCopy().putInto(List.of(tree), fs.getPath("/")))
          .isInstanceOf(FileSystemException.class);
      assertThat(contents(tree)).containsAllEntriesOf(contents(fs.getPath("/tree")));
    }
  }

  @Test
  void holesComeOutAsZerosAlsoOnAHostThatCannotSeekPastTheEnd() throws IOException {
    try (MintFileSystem fs = volume("minix3");
        FileSystem zip = FileSystems.newFileSystem(temp.resolve("a.zip"), Map.of("create", true))) {
      for (int size : List.of(2 << 20, LARGE)) {
        try (FileChannel file = FileChannel.open(fs.getPath("/f" + size), CREATE, WRITE)) {
          file.write(ByteBuffer.wrap(random(1000)), size / 2);
          file.write(ByteBuffer.allocate(1), size);
        }
      }
      for (Path out : List.of(temp.resolve("out"), zip.getPath("/out"))) {
        new TreeCopy().get(List.of(fs.getPath("/")), out);
        assertThat(contents(out)).isEqualTo(contents(fs.getPath("/")));
      }
    }
  }

  private interface Copying {
    void with(TreeCopy copy) throws IOException;
  }

  private static void assertEnds(Ending ending, Copying copying) {
    assertThatThrownBy(() -> copying.with(endingWith(ending)))
        .isInstanceOf(
            ending == Ending.LISTENER_THROWS
                ? ArithmeticException.class
                : InterruptedIOException.class);
    assertThat(Thread.interrupted()).isEqualTo(ending == Ending.INTERRUPTED);
  }

  /** Returns a copy that ends in this way at its first report of bytes. */
  private static TreeCopy endingWith(Ending ending) {
    return new TreeCopy()
        .listener(
            new CopyListener() {
              private boolean begun;

              @Override
              public void progress(long files, long bytes) {
                begun = bytes > 0;
                if (begun && ending == Ending.INTERRUPTED) {
                  Thread.currentThread().interrupt();
                } else if (begun && ending == Ending.LISTENER_THROWS) {
                  throw new ArithmeticException();
                }
              }

              @Override
              public boolean cancelled() {
                return begun && ending == Ending.CANCELLED;
              }
            });
  }

  private static Path smallFiles(Path tree) throws IOException {
    Files.createDirectory(tree);
    for (int i = 0; i < FILES; i++) {
      Files.write(tree.resolve("f" + i), random(200 + i));
    }
    return tree;
  }
}

package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static dev.mintfs.bundle.Fixtures.random;
import static dev.mintfs.bundle.Fixtures.volume;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.SharedCache;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.DosFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class FileSystemTest {
  private final MemoryDisk memory = new MemoryDisk(4 << 20);

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void anUnlinkedFileKeepsItsSpaceUntilItIsClosed(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      long free = fs.space().freeBytes();
      Path file = Files.write(fs.getPath("f"), random(100_000));
      try (FileChannel channel = FileChannel.open(file, WRITE)) {
        Files.delete(file);
        fs.setSize(channel, 200_000);
        fs.setAttributes(channel, stat -> stat.modified(Instant.ofEpochSecond(1_000_000_000)));
        Stat stat = fs.readAttributes(channel).stat();
        assertThat(stat.links()).isZero();
        assertThat(stat.size()).isEqualTo(200_000);
        assertThat(stat.modified().getEpochSecond()).isEqualTo(1_000_000_000);
        assertThat(fs.space().freeBytes()).isLessThan(free);
      }
      assertThat(fs.space().freeBytes()).isEqualTo(free);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void closingClosesChannelsAndLeavesNothingBehind(String type) throws IOException {
    MintFileSystem fs = MintImage.on(memory).type(type).create();
    FileChannel orphan = FileChannel.open(fs.getPath("orphan"), CREATE, WRITE);
    orphan.write(ByteBuffer.allocate(9000));
    FileLock lock = orphan.lock();
    Files.delete(fs.getPath("orphan"));
    FileChannel scratch = FileChannel.open(fs.getPath("scratch"), CREATE, WRITE, DELETE_ON_CLOSE);
    Files.newOutputStream(fs.getPath("kept")).write('k');
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(fs.getPath("/"))) {
      fs.close();
      assertThatThrownBy(listing::iterator).isInstanceOf(IllegalStateException.class);
    }
    assertThat(List.of(orphan.isOpen(), scratch.isOpen(), lock.isValid())).containsOnly(false);
    assertThatThrownBy(() -> Files.size(fs.getPath("kept")))
        .isInstanceOf(ClosedFileSystemException.class);
    assertThat(fs.cacheStats().lockedUnits() + fs.cacheStats().residentUnits()).isZero();
    assertThat(contentsOnDisk()).isEqualTo(Map.of("kept", "k"));
    assertThat(MintImage.on(memory).check()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void aFailedCloseIsReportedAndFreesTheSharedCache(String type) throws IOException {
    FaultyDisk disk = new FaultyDisk(memory);
    try (SharedCache cache = SharedCache.of(1 << 20)) {
      MintFileSystem fs = MintImage.on(disk).cache(cache).type(type).create();
      Files.writeString(fs.getPath("f"), "first");
      disk.badForWriting(0, disk.sectors());
      assertThatThrownBy(fs::close).isInstanceOf(FileSystemException.class);
      assertThat(fs.isOpen()).isFalse();
      assertThat(cache.stats().units()).isZero();
      disk.heal();
      try (MintFileSystem again = MintImage.on(disk).cache(cache).open()) {
        assertThat(Files.writeString(again.getPath("g"), "second")).hasContent("second");
      }
    }
  }

  @Test
  void changesWaitInTheCacheUnlessWrittenThrough() throws IOException {
    MintImage image = MintImage.on(memory).type("minix3").backgroundWriteBack(false);
    try (MintFileSystem fs = image.create()) {
      Files.writeString(fs.getPath("a"), "a");
      assertThat(contentsOnDisk()).isEmpty();
      fs.sync();
      assertThat(contentsOnDisk()).containsOnlyKeys("a");
    }
    try (MintFileSystem fs = image.writeThrough(true).open()) {
      Files.writeString(fs.getPath("b"), "b");
      assertThat(contentsOnDisk()).containsEntry("b", "b");
      Files.copy(fs.getPath("b"), fs.getPath("a"), REPLACE_EXISTING);
      assertThat(contentsOnDisk()).isEqualTo(Map.of("a", "b", "b", "b"));
    }
  }

  @Test
  void forceAndSynchronousWritesReachTheHardware() throws IOException {
    RecordingDisk disk = new RecordingDisk(memory);
    try (MintFileSystem fs = MintImage.on(disk).type("minix3").create();
        FileChannel plain = FileChannel.open(fs.getPath("a"), CREATE, WRITE);
        FileChannel synchronous = FileChannel.open(fs.getPath("b"), CREATE, WRITE, DSYNC)) {
      disk.clear();
      plain.write(UTF_8.encode("a"));
      assertThat(disk.count(RecordingDisk.Kind.FORCE)).isZero();
      plain.force(false);
      assertThat(disk.count(RecordingDisk.Kind.FORCE)).isOne();
      synchronous.write(UTF_8.encode("b"));
      assertThat(disk.count(RecordingDisk.Kind.FORCE)).isEqualTo(2);
      assertThat(contentsOnDisk()).isEqualTo(Map.of("a", "a", "b", "b"));
    }
  }

  @Test
  void afterAFailedRenameAVolumeReadsAndSyncsButTakesNoChange() throws IOException {
    MemoryDisk disk = new MemoryDisk(1 << 20);
    FaultyDisk faulty = new FaultyDisk(disk);
    try (MintFileSystem fs = MintImage.on(faulty).type("fat").backgroundWriteBack(false).create()) {
      Path file = Files.writeString(fs.getPath("file"), "not yet synced");
      Path directory = Files.createDirectory(fs.getPath("old"));
      faulty.failNextWrites(100); // Moving a directory takes a sync.
      assertThatThrownBy(() -> Files.move(directory, fs.getPath("new")))
          .hasMessageContaining("write");
      faulty.heal();
      assertThatThrownBy(() -> Files.delete(file)).hasMessageContaining("check --repair");
      assertThat(file).hasContent("not yet synced");
    }
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      assertThat(fs.getPath("file")).hasContent("not yet synced");
      Files.delete(fs.getPath("file"));
    }
  }

  @Test
  void anInterruptClosesOneChannelAndNothingElse(@TempDir Path temp) throws IOException {
    try (MintFileSystem fs = MintImage.at(temp.resolve("i")).type("minix3").size(1 << 20).create();
        FileChannel channel = FileChannel.open(fs.getPath("f"), CREATE, WRITE)) {
      Thread.currentThread().interrupt();
      try {
        assertThatThrownBy(channel::size).isInstanceOf(ClosedByInterruptException.class);
        Files.writeString(fs.getPath("f"), "still works");
        fs.force();
      } finally {
        assertThat(Thread.interrupted()).isTrue();
      }
      assertThat(fs.getPath("f")).hasContent("still works");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void appendsFromManyThreadsAreAllKept(String type) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try (MintFileSystem fs = volume(type)) {
      Path log = fs.getPath("log");
      Callable<Path> append = () -> Files.writeString(log, "line\n", CREATE, APPEND);
      for (Future<Path> result : threads.invokeAll(Collections.nCopies(800, append))) {
        result.get();
      }
      assertThat(Files.readString(log)).isEqualTo("line\n".repeat(800));
    } finally {
      threads.shutdown();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void aDirectoryCanBeEmptiedAndRemovedWhileItIsListed(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      Path directory = fs.getPath("/d");
      for (int i = 0; i < 300; i++) {
        Fixtures.file(directory, "file " + i, "");
      }
      try (DirectoryStream<Path> first = Files.newDirectoryStream(directory);
          DirectoryStream<Path> second = Files.newDirectoryStream(directory)) {
        for (Path file : first) {
          Files.delete(file);
        }
        Files.delete(directory);
        Fixtures.file(fs.getPath("/"), "other/x", "");
        assertThat(second.iterator().hasNext()).isFalse();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void closingAmidBusyThreadsLeavesASoundVolume(String type) throws Exception {
    MintFileSystem fs = MintImage.on(memory).type(type).create();
    CountDownLatch busy = new CountDownLatch(400);
    ExecutorService threads = Executors.newFixedThreadPool(4);
    List<Future<?>> workers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      workers.add(threads.submit(() -> churn(fs, busy)));
    }
    threads.shutdown();
    assertThat(busy.await(30, TimeUnit.SECONDS)).isTrue();
    fs.close();
    for (Future<?> worker : workers) {
      assertThatThrownBy(worker::get)
          .cause()
          .isInstanceOfAny(ClosedFileSystemException.class, ClosedChannelException.class);
    }
    assertThat(MintImage.on(memory).check()).isEmpty();
  }

  /** Writes files that have no name, and reads them back, until that fails. */
  private static Void churn(FileSystem fs, CountDownLatch rounds) throws IOException {
    while (true) {
      Path file = Files.createTempFile(fs.getPath("/"), "", "");
      ByteBuffer own = UTF_8.encode(file.toString().repeat(200));
      try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
        Files.delete(file);
        ByteBuffer back = ByteBuffer.allocate(channel.write(own));
        channel.read(back, 0);
        assertThat(back.flip()).isEqualTo(own.flip());
      }
      rounds.countDown();
    }
  }

  @Test
  void everyFailureHasItsCode() throws IOException {
    try (MintFileSystem fs = volume("minix1");
        MintFileSystem other = volume("minix1")) {
      Path file = Fixtures.file(fs.getPath("/"), "d/f", "");
      Path full = file.getParent();
      Path empty = Files.createDirectory(fs.getPath("e"));
      assertThat(codeOf(() -> Files.move(file, empty, ATOMIC_MOVE))).isEqualTo(ErrorCode.EISDIR);
      assertThat(codeOf(() -> Files.move(empty, file, ATOMIC_MOVE))).isEqualTo(ErrorCode.ENOTDIR);
      assertThat(codeOf(() -> Files.move(empty, full, ATOMIC_MOVE))).isEqualTo(ErrorCode.ENOTEMPTY);
      assertThat(codeOf(() -> Files.move(full, file, REPLACE_EXISTING)))
          .isEqualTo(ErrorCode.EINVAL);
      assertThat(codeOf(() -> Files.move(file, other.getPath("f"), ATOMIC_MOVE)))
          .isEqualTo(ErrorCode.EXDEV);
      assertThat(codeOf(() -> Files.deleteIfExists(fs.getPath("/")))).isEqualTo(ErrorCode.EBUSY);
      assertThat(codeOf(() -> Files.deleteIfExists(empty.resolve("."))))
          .isEqualTo(ErrorCode.EINVAL);
      assertThat(codeOf(() -> Files.createFile(fs.getPath("n".repeat(31)))))
          .isEqualTo(ErrorCode.ENAMETOOLONG);
      try (FileChannel channel = FileChannel.open(file, WRITE)) {
        assertThat(codeOf(() -> channel.write(ByteBuffer.allocate(5 << 20))))
            .isEqualTo(ErrorCode.ENOSPC);
        assertThat(codeOf(() -> channel.write(ByteBuffer.allocate(2), Long.MAX_VALUE)))
            .isEqualTo(ErrorCode.EFBIG);
      }
      assertThat(Fixtures.contents(full)).isEqualTo(Map.of("f", ""));
    }
  }

  @Test
  void fatHasFlagsAndIgnoresCase() throws IOException {
    try (MintFileSystem fs = volume("fat")) {
      Path file = Fixtures.file(fs.getPath("/"), "Docs/ReadMe.txt", "x");
      Files.getFileAttributeView(file, DosFileAttributeView.class).setHidden(true);
      assertThat(Files.readAttributes(file, "dos:hidden,archive,system"))
          .isEqualTo(Map.of("hidden", true, "archive", true, "system", false));
      assertThat(Files.isHidden(file)).isTrue();
      assertThat(fs.getPath("DOCS/readme.TXT").toRealPath()).hasToString("/Docs/ReadMe.txt");
      assertThat(fs.getPathMatcher("glob:**.TXT").matches(file)).isTrue();
      Files.move(file, file.resolveSibling("README.TXT"));
      assertThat(Fixtures.contents(file.getParent())).containsOnlyKeys("README.TXT");
      assertThatThrownBy(() -> Files.createSymbolicLink(fs.getPath("l"), file))
          .isInstanceOf(UnsupportedOperationException.class);
    }
  }

  @Test
  void minixHasOwnersAndDevices() throws IOException {
    try (MintFileSystem fs = volume("minix2")) {
      Path tty = fs.getPath("tty");
      fs.createNode(
          tty, Stat.builder(NodeType.CHARACTER_DEVICE).mode(0620).gid(5).device(0x401).build());
      Files.setOwner(tty, fs.getUserPrincipalLookupService().lookupPrincipalByName("1000"));
      assertThat(Files.readAttributes(tty, "unix:mode,uid,gid,rdev,isOther"))
          .isEqualTo(
              Map.of("mode", 0020620, "uid", 1000, "gid", 5, "rdev", 0x401L, "isOther", true));
      assertThat(Files.getFileStore(tty).getUsableSpace()).isBetween(3L << 20, 4L << 20);
    }
  }

  @Test
  void filesMoveBetweenVolumesWithTheirTimes() throws IOException {
    try (MintFileSystem minix = volume("minix3");
        MintFileSystem fat = volume("fat")) {
      FileTime time = FileTime.fromMillis(1_000_000_000_000L);
      Path source =
          Files.setLastModifiedTime(Files.write(minix.getPath("f"), random(600_000)), time);
      Path target = Files.move(source, fat.getPath("g"));
      assertThat(target).hasBinaryContent(random(600_000));
      assertThat(Files.getLastModifiedTime(target)).isEqualTo(time);
      assertThat(source).doesNotExist();
    }
  }

  @Test
  void mappingIsRefused() throws IOException {
    try (MintFileSystem fs = volume("minix3");
        FileChannel channel = FileChannel.open(Files.createFile(fs.getPath("f")))) {
      assertThatThrownBy(() -> channel.map(FileChannel.MapMode.READ_ONLY, 0, 0))
          .isInstanceOf(UnsupportedOperationException.class);
    }
  }

  private Map<String, String> contentsOnDisk() throws IOException {
    try (MintFileSystem fs = MintImage.on(memory.snapshot()).open()) {
      return Fixtures.contents(fs.getPath("/"));
    }
  }
}

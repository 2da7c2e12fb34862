package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.contents;
import static dev.mintfs.bundle.Fixtures.file;
import static dev.mintfs.bundle.Fixtures.jimfs;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A tree copy over files that exist: what it costs, and what it leaves. */
class ReplacingTest {
  private final FileSystem host = jimfs();

  @AfterEach
  void closeHost() throws IOException {
    host.close();
  }

  @ParameterizedTest
  @CsvSource({
    "fat16, 1",
    "fat16, 10",
    "exfat, 1",
    "exfat, 10",
    "minix3, 1",
    "minix3, 10",
    "ext2, 1",
    "ext2, 10",
    "ext4, 1",
    "ext4, 10"
  })
  void flushesDoNotGrowWithTheFiles(String type, int folders) throws IOException {
    assertThat(flushesToReplace(type, 300, folders))
        .isEqualTo(flushesToReplace(type, 10, folders))
        .isLessThanOrEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"minix3", "ext2"})
  void norWithLinksAndNewFilesAmongThem(String type) throws IOException {
    MemoryDisk disk = formatted(type, 8 << 20);
    for (String version : List.of("old", "new")) {
      for (int i = 0; i < 100; i++) {
        Path file = file(host.getPath(version), "d" + i % 10 + "/f" + i, version + i);
        Files.createLink(file.resolveSibling("f" + i + "h"), file);
        Files.createSymbolicLink(file.resolveSibling("f" + i + "s"), host.getPath(version));
      }
    }
    for (int i = 0; i < 100; i += 2) {
      file(host.getPath("new"), "d" + i % 10 + "/f" + i + "n", "added");
    }
    put(disk, host.getPath("old"));
    assertThat(put(disk, host.getPath("new"))).isLessThanOrEqualTo(12);
    requireHolds(disk, contents(host.getPath("new")));
  }

  @Test
  void norWhereNamesAreStoredInCapitals() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(formatted("fat12", 720 << 10));
    MintImage image = MintImage.on(disk).option("longNames", "false").backgroundWriteBack(false);
    for (String version : List.of("old", "new")) {
      disk.clear();
      try (MintFileSystem fs = image.open()) {
        new TreeCopy().putAs(tree(version, 200, 1), fs.getPath("/t"));
        assertThat(contents(fs.getPath("/t"))).containsEntry("D0/F7", version + " 7");
      }
    }
    assertThat(disk.count(RecordingDisk.Kind.FLUSH)).isLessThanOrEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat12", "exfat", "minix3", "ext2", "ext4"})
  void aVolumeWithRoomForFewCopiesUsesThatAgainAndAgain(String type) throws IOException {
    MemoryDisk disk = formatted(type, 4 << 20);
    put(disk, tree("old", 100, 2));
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      Path ballast = Files.createFile(fs.getPath("ballast"));
      while (fs.space().freeBlocks() > 10) {
        long size = Math.max(1, fs.space().freeBlocks() / 2) * fs.space().blockSize();
        Files.write(ballast, new byte[(int) size], APPEND);
      }
    }
    Path tree = tree("new", 100, 2);
    put(disk, tree);
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      Files.delete(fs.getPath("ballast"));
    }
    requireHolds(disk, contents(tree));
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat12", "exfat", "minix3", "ext2", "ext4", "snapshot"})
  void aCancelledReplacementLeavesTheOldFileAndNothingElse(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      file(fs.getPath("/"), "d/f", "old");
      Space before = fs.space();
      Path source = Files.write(host.getPath("f"), new byte[(1 << 20) + 1]);
      CopyListener afterFirstPiece =
          new CopyListener() {
            private boolean begun;

            @Override
            public void progress(long files, long bytes) {
              begun = bytes > 0;
            }

            @Override
            public boolean cancelled() {
              return begun;
            }
          };
      TreeCopy copy = new TreeCopy().listener(afterFirstPiece);
      assertThatThrownBy(() -> copy.putAs(source, fs.getPath("d/f")))
          .isInstanceOf(InterruptedIOException.class);
      assertThat(contents(fs.getPath("d"))).isEqualTo(Map.of("f", "old"));
      assertThat(fs.space()).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat12", "exfat", "minix3", "ext2", "ext4", "snapshot"})
  void theOldFileMayBeOpenAndMayGoMeanwhile(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      Path target = file(fs.getPath("/"), "d/f", "first");
      try (InputStream open = Files.newInputStream(target)) {
        new TreeCopy().putAs(file(host.getPath("/"), "f", "second"), target);
        fs.sync();
        assertThat(open).hasContent("first");
      }
      CopyListener remover =
          new CopyListener() {
            @Override
            public void progress(long files, long bytes) {
              try {
                if (files == 0) {
                  Files.delete(target);
                }
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            }
          };
      new TreeCopy().listener(remover).putAs(file(host.getPath("/"), "f", "third"), target);
      assertThat(contents(fs.getPath("d"))).isEqualTo(Map.of("f", "third"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat16", "exfat"})
  void theNewSpellingOfANameCounts(String type) throws IOException {
    MemoryDisk disk = formatted(type, 8 << 20);
    for (String name : List.of("README.TXT", "ReadMe.txt", "readme.txt")) {
      Path tree = host.getPath(name + ".d");
      file(tree, name, "spelled " + name);
      put(disk, tree);
      requireHolds(disk, contents(tree));
    }
  }

  private long flushesToReplace(String type, int files, int folders) throws IOException {
    MemoryDisk disk = formatted(type, 16 << 20);
    put(disk, tree("old" + files, files, folders));
    Path tree = tree("new" + files, files, folders);
    long flushes = put(disk, tree);
    requireHolds(disk, contents(tree));
    return flushes;
  }

  private Path tree(String version, int files, int folders) throws IOException {
    for (int i = 0; i < files; i++) {
      file(host.getPath(version), "d" + i % folders + "/f" + i, version + " " + i);
    }
    return host.getPath(version);
  }

  private static MintFileSystem volume(String type) throws IOException {
    MintImage image = MintImage.inMemory().size(8 << 20).type(type);
    return (type.equals("snapshot") ? image.drivers(new SnapshotXfs()) : image).create();
  }

  private static MemoryDisk formatted(String type, long size) throws IOException {
    MemoryDisk disk = new MemoryDisk(size);
    MintImage.on(disk).type(type).format();
    return disk;
  }

  /** Returns the flushes from opening to closing. */
  private static long put(Disk disk, Path tree) throws IOException {
    RecordingDisk counter = RecordingDisk.counting(disk);
    try (MintFileSystem fs = MintImage.on(counter).backgroundWriteBack(false).open()) {
      new TreeCopy().putAs(tree, fs.getPath("/t"));
    }
    return counter.count(RecordingDisk.Kind.FLUSH);
  }

  private static void requireHolds(Disk disk, Map<String, String> expected) throws IOException {
    assertThat(MintImage.on(disk).check()).isEmpty();
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      assertThat(contents(fs.getPath("/t"))).isEqualTo(expected);
    }
  }
}

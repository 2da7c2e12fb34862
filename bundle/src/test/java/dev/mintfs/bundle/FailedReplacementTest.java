package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static dev.mintfs.bundle.Fixtures.contents;
import static dev.mintfs.bundle.Fixtures.file;
import static dev.mintfs.bundle.Fixtures.jimfs;
import static dev.mintfs.bundle.Fixtures.random;
import static dev.mintfs.bundle.Fixtures.volume;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever stops a replacement, the name stands for the old file or the whole new one. */
class FailedReplacementTest {
  private final FileSystem host = jimfs();

  @AfterEach
  void closeHost() throws IOException {
    host.close();
  }

  @ParameterizedTest
  @CsvSource({
    "fat12, file",
    "exfat, file",
    "minix3, file",
    "minix3, link",
    "ext2, file",
    "ext2, link",
    "ext4, file"
  })
  void anyTransferFailsWhileWritingThrough(String type, String kind) throws IOException {
    MemoryDisk start = new MemoryDisk(4 << 20);
    try (MintFileSystem fs = MintImage.on(start).type(type).create()) {
      file(fs.getPath("/"), "d/f", "old");
      if (kind.equals("link")) {
        Files.createSymbolicLink(fs.getPath("new"), fs.getPath("there"));
      } else {
        Files.writeString(fs.getPath("new"), "new");
      }
    }
    for (int nth = 1; ; nth++) {
      MemoryDisk left = start.snapshot();
      FaultyDisk disk = new FaultyDisk(left);
      MintFileSystem fs = MintImage.on(disk).writeThrough(true).backgroundWriteBack(false).open();
      Files.setLastModifiedTime(fs.getPath("d"), Files.getLastModifiedTime(fs.getPath("d/f")));
      disk.failTransfer(nth);
      try {
        Files.copy(fs.getPath("new"), fs.getPath("d/f"), REPLACE_EXISTING, NOFOLLOW_LINKS);
      } catch (FileSystemException e) {
        assertThat(disk.failures()).isOne();
      }
      disk.heal();
      fs.close();
      try (MintFileSystem after = MintImage.on(left).readOnly(true).open()) {
        assertThat(contents(after.getPath("d")).get("f"))
            .as("transfer %d", nth)
            .isIn("old", "new", "-> there");
      }
      if (disk.failures() == 0) {
        assertThat(nth).isGreaterThan(2);
        return;
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theExtendedAttributesDoNotFit(boolean full) throws IOException {
    try (MintFileSystem from = ext("ext4", "4096").create();
        MintFileSystem to = ext("ext4", "1024").create()) {
      Path source = Files.writeString(from.getPath("f"), "new");
      for (int i = 0; i < 3; i++) {
        from.extendedAttributes(source).set("user." + i, new byte[500]);
      }
      Path target = Files.writeString(to.getPath("f"), "old");
      if (full) {
        fillUp(to);
      }
      assertThat(codeOf(() -> Files.copy(source, target, REPLACE_EXISTING, COPY_ATTRIBUTES)))
          .isEqualTo(ErrorCode.ENOSPC);
      assertThat(target).hasContent(full ? "new" : "old");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat12", "exfat", "minix3", "ext4"})
  void theSourceHasShrunkAndThereIsNoRoomForBoth(String type) throws IOException {
    try (MintFileSystem fs = volume(type)) {
      Path target = Files.write(fs.getPath("f"), random(50_000));
      fillUp(fs);
      Path source = Files.write(host.getPath("f"), random(40_000));
      CopyListener shrinker =
          new CopyListener() {
            @Override
            public void planned(long files, long bytes) {
              try {
                Files.write(source, random(100));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            }
          };
      TreeCopy copy = new TreeCopy().countFirst(true).listener(shrinker);
      assertThat(catchThrowable(() -> copy.putAs(source, target))).hasMessageContaining("shrank");
      assertThat(target).hasBinaryContent(random(50_000));
    }
  }

  /** Extents then take blocks of their own, and a long write takes several steps. */
  @ParameterizedTest
  @CsvSource({"ext4, 8", "ext4, 300", "ext2, 300"})
  void freeSpaceIsInCrumbs(String type, int crumbs) throws IOException {
    MemoryDisk start = new MemoryDisk(4 << 20);
    long room;
    try (MintFileSystem fs = MintImage.on(start).type(type).option("blockSize", "1024").create()) {
      try (FileChannel gone = FileChannel.open(fs.getPath("gone"), CREATE, APPEND);
          FileChannel kept = FileChannel.open(fs.getPath("kept"), CREATE, APPEND)) {
        for (int i = 0; i < crumbs; i++) {
          gone.write(ByteBuffer.allocate(1024));
          kept.write(ByteBuffer.allocate(1024));
        }
      }
      Files.write(fs.getPath("f"), random(2048));
      fillUp(fs);
      Files.delete(fs.getPath("gone"));
      room = fs.space().freeBlocks() + 2;
    }
    Set<Boolean> outcomes = new HashSet<>();
    for (long blocks = Math.max(1, room - 14); blocks <= room + 1; blocks++) {
      Path source = Files.write(host.getPath("f"), random(blocks << 10));
      try (MintFileSystem fs = MintImage.on(start.snapshot()).open()) {
        boolean done = catchThrowable(() -> new TreeCopy().putAs(source, fs.getPath("f"))) == null;
        outcomes.add(done);
        assertThat(fs.getPath("f")).hasBinaryContent(random(done ? blocks << 10 : 2048));
      }
    }
    assertThat(outcomes).hasSize(2);
  }

  @Test
  void aFullRootKeepsTheOldSpellingAndOverwritesNothing() throws IOException {
    MintImage image = MintImage.inMemory().type("fat12").size(1 << 20).option("rootEntries", "16");
    try (MintFileSystem fs = image.create()) {
      Path target = Files.writeString(fs.getPath("README.TXT"), "old");
      for (int i = 1; i < 16; i++) {
        Files.createFile(fs.getPath("E" + i));
      }
      try (InputStream open = Files.newInputStream(target)) {
        new TreeCopy().putAs(file(host.getPath("/"), "f", "new"), fs.getPath("ReadMe.txt"));
        assertThat(open).hasContent("old");
      }
      assertThat(contents(fs.getPath("/"))).contains(Map.entry("README.TXT", "new")).hasSize(16);
    }
  }

  private static MintImage ext(String type, String blockSize) {
    return MintImage.inMemory().type(type).size(8 << 20).option("blockSize", blockSize);
  }

  private static void fillUp(MintFileSystem fs) throws IOException {
    try (FileChannel ballast = FileChannel.open(fs.getPath("ballast"), CREATE, APPEND)) {
      for (int piece = 1 << 20; piece >= 512; ) {
        try {
          ballast.write(ByteBuffer.allocate(piece));
        } catch (FileSystemException e) {
          assertThat(MintException.codeOf(e)).contains(ErrorCode.ENOSPC);
          piece /= 2;
        }
      }
    }
  }
}

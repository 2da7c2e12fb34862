package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sparse image on a small tmpfs, with every amount of room left. */
class FullHostTest {
  private static final int KIB = 1024;
  private static final int STEP = Boolean.getBoolean("mintfs.long") ? 4 * KIB : 68 * KIB;

  @TempDir Path temp;
  private Path host;
  private Path image;

  @BeforeEach
  void mountHost() throws IOException {
    Path directory = Files.createDirectory(temp.resolve("host"));
    Tool.Result mount = Tool.named("mount").run("-t", "tmpfs", "-o", "size=2M", "test", directory);
    assumeTrue(mount.status() == 0, "a tmpfs cannot be mounted");
    host = directory;
    image = host.resolve("disk.img");
  }

  @AfterEach
  void unmountHost() throws IOException {
    if (host != null) {
      Tool.named("umount").run(host).orFail();
    }
  }

  private void leave(long room) throws IOException {
    long free = Files.getFileStore(host).getUsableSpace();
    Files.write(host.resolve("filler"), new byte[(int) Math.max(0, free - room)]);
  }

  /** With 800 KiB, the new file does not fit beside the old one. */
  @ParameterizedTest
  @CsvSource({
    "fat, clusterSize, 32K, 800",
    "fat, clusterSize, 512, 800",
    "fat, clusterSize, 512, 300",
    "fat, rootEntries, 16, 800",
    "minix3, inodes, 64, 800",
    "minix3, inodes, 64, 300",
    "minix3, inodes, 16, 800"
  })
  void putKeepsTheOldFileOrTheNewAndAllOthers(String type, String option, String value, long kib)
      throws IOException {
    // The zeros in the old file become holes in the image.
    byte[] old = Arrays.copyOf(Fixtures.random(150 * KIB), 385 * KIB);
    Path source = Files.write(temp.resolve("new"), Fixtures.random(kib * KIB));
    Path master = temp.resolve("master.img");
    int others = 0;
    try (MintFileSystem fs =
        MintImage.at(master).type(type).option(option, value).size(1024 * KIB).create()) {
      Files.write(fs.getPath("OLD"), old);
      Files.write(fs.getPath("KEPT"), Fixtures.random(5000));
      // With 16 names there is no room for another.
      while (value.equals("16") && others < (type.equals("fat") ? 14 : 13)) {
        Files.createFile(fs.getPath("E" + others++));
      }
    }
    Set<Boolean> outcomes = new HashSet<>();
    for (int room = 0; room < 1100 * KIB; room += STEP) {
      Files.deleteIfExists(host.resolve("filler"));
      try (Disk sound = ImageFile.at(master).readOnly(true).open()) {
        ImageFile.at(image).replace(true).createFrom(sound);
      }
      leave(room);
      boolean done = tryToPut(source);
      outcomes.add(done);
      try (MintFileSystem fs = MintImage.at(image).readOnly(true).open()) {
        byte[] found = Files.readAllBytes(fs.getPath("OLD"));
        boolean isNew = Arrays.equals(found, Files.readAllBytes(source));
        assertThat(isNew || (!done && Arrays.equals(found, old))).as("room %d", room).isTrue();
        assertThat(fs.getPath("KEPT")).hasBinaryContent(Fixtures.random(5000));
      }
    }
    assertThat(outcomes).containsExactlyInAnyOrder(false, true);
  }

  private boolean tryToPut(Path source) throws IOException {
    try (MintFileSystem fs = MintImage.at(image).open()) {
      new TreeCopy().putAs(source, fs.getPath("OLD"));
      return true;
    } catch (FileSystemException e) {
      assertThat(e.getMessage()).containsIgnoringCase("no space left on");
      return false;
    }
  }

  @Test
  void aForcedFormatKeepsTheOldImage() throws IOException {
    Files.writeString(image, "precious");
    Path tree = Files.createDirectory(temp.resolve("tree"));
    Files.write(tree.resolve("big"), Fixtures.random(300 * KIB));
    leave(100 * KIB);
    Fixtures.codeOf(MintImage.at(image).type("fat").from(tree).force(true)::create);
    assertThat(image).hasContent("precious");
    assertThat(host.toFile().list()).containsExactlyInAnyOrder("disk.img", "filler");
  }
}

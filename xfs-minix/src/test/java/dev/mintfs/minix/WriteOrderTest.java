package dev.mintfs.minix;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Sequences that ranks alone do not make safe, and that random workloads seldom hit. */
class WriteOrderTest {
  private static final byte JUNK = 0x55;

  @Test
  void dataIsNotDroppedWhileATableThatPointsToItWaits() throws IOException {
    atEveryCut(
        fs -> write(fs.getPath("/f"), 20 << 10),
        fs -> {
          write(fs.getPath("/f"), 10 << 10);
          Files.write(fs.getPath("/f"), new byte[0]);
        },
        fs -> assertThat(Files.readAllBytes(fs.getPath("/f"))).doesNotContain(JUNK));
  }

  @Test
  void anOldEntryNeverHidesTheFileThatTookItsName() throws IOException {
    atEveryCut(
        fs -> {
          Files.createDirectory(fs.getPath("/d"));
          Files.writeString(fs.getPath("/name"), "old");
          for (int i = 0; i < 40; i++) {
            Files.createFile(fs.getPath("/filler" + i));
          }
          Files.writeString(fs.getPath("/next"), "new");
        },
        fs -> {
          Files.move(fs.getPath("/name"), fs.getPath("/d/name"));
          Files.move(fs.getPath("/next"), fs.getPath("/name"));
        },
        fs -> {
          Path next = fs.getPath("/next");
          assertThat(Files.readString(Files.exists(next) ? next : fs.getPath("/name")))
              .isEqualTo("new");
        });
  }

  @Test
  void directoriesThatChangePlacesNeverContainEachOther() throws IOException {
    atEveryCut(
        fs -> {
          Files.createDirectories(fs.getPath("/a/b"));
          // Inodes that share a block would order the two moves by accident.
          for (int i = 0; i < 16; i++) {
            Files.createFile(fs.getPath("/filler" + i));
          }
          Files.createDirectory(fs.getPath("/a/b/c"));
        },
        fs -> {
          Files.move(fs.getPath("/a/b"), fs.getPath("/b"));
          Files.move(fs.getPath("/a"), fs.getPath("/b/c/a"));
        },
        fs -> assertThat(Files.notExists(fs.getPath("/b/c/a/b"))).isTrue());
  }

  @Test
  void aFileLeavesADirectoryBeforeThatIsReplaced() throws IOException {
    atEveryCut(
        fs -> {
          Files.createDirectories(fs.getPath("/p/old"));
          Files.createDirectories(fs.getPath("/p/new"));
          Files.writeString(fs.getPath("/p/old/f"), "precious");
          Files.createFile(fs.getPath("/target"));
        },
        fs -> {
          Files.move(fs.getPath("/p/old/f"), fs.getPath("/target"), ATOMIC_MOVE);
          Files.move(fs.getPath("/p/new"), fs.getPath("/p/old"), ATOMIC_MOVE);
        },
        fs ->
            assertThat(
                    Files.exists(fs.getPath("/p/old/f")) || Files.size(fs.getPath("/target")) > 0)
                .isTrue());
  }

  @Test
  void whatAnotherSystemLeftPastTheEndNeverShows() throws IOException {
    MemoryDisk disk = Images.formatted("minix2", 1 << 20);
    byte[] junk = new byte[3000];
    Arrays.fill(junk, JUNK);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/f"), junk);
      Files.createDirectory(fs.getPath("/d"));
    }
    RawVolume raw = new RawVolume(disk);
    raw.setSize("/f", 0);
    raw.bytes.put(raw.zone("/d", 0) * 1024 + 64, junk, 0, 960);

    try (MintFileSystem fs = Images.on(raw.disk()).allowDamaged(true).open()) {
      write(fs.getPath("/f"), 2500);
      assertThat(Files.readAllBytes(fs.getPath("/f"))).hasSize(2501).doesNotContain(JUNK);
      Path only = Files.createFile(fs.getPath("/d/only"));
      try (Stream<Path> listing = Files.list(fs.getPath("/d"))) {
        assertThat(listing.toList()).containsExactly(only);
      }
    }
  }

  private static void write(Path file, long position) throws IOException {
    try (FileChannel channel =
        FileChannel.open(Files.exists(file) ? file : Files.createFile(file), WRITE)) {
      channel.write(ByteBuffer.wrap(new byte[] {1}), position);
    }
  }

  private static void atEveryCut(Step synced, Step interrupted, Step requirement)
      throws IOException {
    byte[] junk = new byte[256 << 10];
    Arrays.fill(junk, JUNK);
    MemoryDisk memory = MemoryDisk.of(junk);
    try (MintFileSystem fs = Images.on(memory).type("minix2").force(true).create()) {
      synced.run(fs);
    }
    PowerCutDisk disk = new PowerCutDisk(memory);
    try (MintFileSystem fs = Images.on(disk).open()) {
      interrupted.run(fs);
    }
    assertThat(disk.writes()).isGreaterThan(2);
    for (int write = 1; write <= disk.writes(); write++) {
      for (int seed = 0; seed < 8; seed++) {
        try (MintFileSystem fs = Images.on(disk.afterCut(write, seed)).open()) {
          requirement.run(fs);
        }
      }
    }
  }

  private interface Step {
    void run(MintFileSystem fs) throws IOException;
  }
}

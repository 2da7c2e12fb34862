package dev.mintfs.minix;

import static dev.mintfs.minix.RawVolume.LINKS;
import static dev.mintfs.minix.RawVolume.MODE;
import static dev.mintfs.minix.RawVolume.STATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.tuple;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckTest {
  private static final Map<String, byte[]> FILES =
      Map.of(
          "/a", Images.noise(1, 3072),
          "/b", Images.noise(2, 2048),
          "/dir/big", Images.noise(3, 300 << 10),
          "/dir/sub/c", Images.noise(4, 100));

  private static MemoryDisk sound;

  /** A fault. Repair must keep the contents of all files but the {@code lost} one. */
  record Damage(String kind, String what, String lost, Consumer<RawVolume> inflict) {
    Damage(String kind, String what, Consumer<RawVolume> inflict) {
      this(kind, what, "", inflict);
    }

    @Override
    public String toString() {
      return kind + ": " + what;
    }
  }

  @BeforeAll
  static void makeVolume() throws IOException {
    sound = Images.formatted("minix2", 1 << 20);
    try (MintFileSystem fs = Images.on(sound).open()) {
      Files.createDirectories(fs.getPath("/dir/sub"));
      for (String path : FILES.keySet().stream().sorted().toList()) {
        Files.write(fs.getPath(path), FILES.get(path));
      }
      Files.createSymbolicLink(fs.getPath("/link"), fs.getPath("a"));
      Files.createFile(fs.getPath("/empty"));
    }
  }

  private static byte[] noise() {
    return Images.noise(7, 64);
  }

  static List<Damage> damages() {
    return List.of(
        new Damage("dirty", "not unmounted", v -> v.setShort(STATE, 0)),
        new Damage("dirty", "error flag", v -> v.setShort(STATE, 3)),
        new Damage("reserved-bit", "inode 0", v -> v.flipInodeBit(0)),
        new Damage("lost-inodes", "a leak", v -> v.flipInodeBit(100)),
        new Damage("lost-zones", "a leak", v -> v.flipZoneBit(900)),
        new Damage("unmarked-inodes", "a file", v -> v.flipInodeBit(v.number("/a"))),
        new Damage("unmarked-inodes", "wiped", v -> v.bytes.put(2048, new byte[32])),
        new Damage("unmarked-zones", "a table", v -> v.flipZoneBit(v.zone("/dir/big", 8))),
        new Damage("unmarked-zones", "wiped", v -> v.bytes.put(3072, new byte[1024])),
        new Damage("link-count", "too high", v -> v.setShort(v.inode("/a") + LINKS, 5)),
        new Damage("link-count", "zero", v -> v.setShort(v.inode("/dir") + LINKS, 0)),
        new Damage("bad-type", "a file", v -> v.setShort(v.inode("/a") + MODE, 0170644)),
        new Damage("bad-type", "the root", v -> v.setShort(v.inode("") + MODE, 0)),
        new Damage("bad-type", "a socket", v -> v.setShort(v.inode("/a") + MODE, 0140644)),
        new Damage("bad-type", "a device", v -> v.setShort(v.inode("/dir") + MODE, 0060755)),
        new Damage("junk-inode", "noise", "/b", v -> v.bytes.put(v.inode("/b"), noise())),
        new Damage("bad-type", "an empty link", v -> v.setSize("/link", 0)),
        new Damage("old-symlink", "0160000", v -> v.setShort(v.inode("/link") + MODE, 0160777)),
        new Damage("bad-size", "absurd", v -> v.setSize("/a", -1)),
        new Damage("bad-size", "one bit too large", v -> v.setSize("/dir/sub/c", 100 | 1 << 31)),
        new Damage("lost-tail", "a size too small", v -> v.setSize("/dir/big", 5)),
        new Damage("bad-size", "an empty directory", v -> v.setSize("/dir", 0)),
        new Damage("bad-size", "a huge directory", v -> v.setSize("/dir", 1 << 30)),
        new Damage("bad-size", "half an entry", v -> v.setSize("/dir", 100)),
        new Damage("bad-zones", "the inode table", "/a", v -> v.setZone("/a", 1, 5)),
        new Damage("bad-zones", "past the volume", "/dir/big", v -> v.setZone("/dir/big", 7, -1)),
        new Damage("excess-zones", "a stray", v -> v.setZone("/a", 6, v.zone("/b", 0))),
        new Damage("shared-zones", "data", "/b", v -> v.setZone("/b", 0, v.zone("/a", 0))),
        new Damage(
            "bad-zones",
            "a later file's data as a table",
            "/dir/big",
            v -> v.setZone("/dir/big", 7, v.zone("/dir/sub/c", 0))),
        new Damage("shared-zones", "a directory", "/a", v -> v.setZone("/a", 0, v.zone("", 0))),
        new Damage(
            "looping-zones",
            "a table in itself, in a file that cannot be read",
            "/dir/big",
            v -> {
              v.setZone("/dir/big", 0, 3);
              v.bytes.putInt(v.zone("/dir/big", 8) * 1024, v.zone("/dir/big", 8));
            }),
        new Damage(
            "shared-zones",
            "a table in itself",
            "/dir/big",
            v -> v.bytes.putInt(v.zone("/dir/big", 8) * 1024, v.zone("/dir/big", 8))),
        new Damage("directory-holes", "no zone", v -> v.setZone("/dir", 0, 0)),
        new Damage("bad-entry", "a free inode", v -> v.setShort(v.entry("/a"), 200)),
        new Damage("bad-entry", "no such inode", v -> v.setShort(v.entry("/a"), 60000)),
        new Damage("bad-name", "a slash", v -> v.rename("/a", "../x")),
        new Damage("bad-name", "empty", v -> v.rename("/dir", "")),
        new Damage("bad-name", "a file named ..", v -> v.rename("/a", "..")),
        new Damage("duplicate-name", "two files", v -> v.rename("/b", "a")),
        new Damage("dot-entries", "wrong ..", v -> v.setShort(v.entry("/dir/sub/.."), 1)),
        new Damage("dot-entries", "no .", v -> v.setShort(v.entry("/dir/."), 0)),
        new Damage(
            "dot-entries",
            "a file in the place of ..",
            v -> {
              int file = v.entry("/dir/sub/c");
              v.bytes.put(file - 32, v.bytes, file, 32).put(file, new byte[32]);
            }),
        new Damage(
            "directory-link", "a cycle", v -> v.setShort(v.entry("/dir/sub/c"), v.number("/dir"))),
        new Damage("orphan", "a file", v -> v.setShort(v.entry("/a"), 0)),
        new Damage("orphan", "a tree", v -> v.setShort(v.entry("/dir"), 0)),
        new Damage("orphan", "an empty file", v -> v.setShort(v.entry("/empty"), 0)),
        new Damage(
            "orphan",
            "a detached cycle",
            v -> {
              v.setShort(v.entry("/dir/sub/c"), v.number("/dir"));
              v.setShort(v.entry("/dir"), 0);
            }),
        new Damage(
            "orphan",
            "deleted while open",
            "/a",
            v -> {
              v.setShort(v.inode("/a") + LINKS, 0);
              v.setShort(v.entry("/a"), 0);
            }));
  }

  @ParameterizedTest
  @MethodSource("damages")
  void reportsAndRepairs(Damage damage) throws IOException {
    RawVolume raw = new RawVolume(sound);
    damage.inflict().accept(raw);
    MemoryDisk disk = raw.disk();

    List<Fault> found = Images.on(disk).check();
    assertThat(found).extracting(Fault::kind).contains(damage.kind());
    assertThat(found).noneMatch(Fault::repaired);
    assertThat(disk.toByteArray()).isEqualTo(raw.bytes.array());
    assertThat(Images.isWritable(disk))
        .as("writable with %s", found)
        .isEqualTo(found.stream().allMatch(fault -> fault.severity() == Fault.Severity.HARMLESS));

    List<Fault> mended = Images.on(disk).repair();
    assertThat(mended).allMatch(Fault::repaired).extracting(Fault::kind).contains(damage.kind());
    assertThat(Images.on(disk).check()).isEmpty();
    FsckMinix.requireContent("minix2", disk.toByteArray());
    try (MintFileSystem fs = Images.on(disk).open()) {
      Map<String, String> hashes = Images.hashes(fs.getPath("/"));
      FILES.forEach(
          (path, data) -> {
            if (!path.equals(damage.lost())) {
              assertThat(hashes).as(path).containsValue(Images.sha256(data));
            }
          });
    }
  }

  @Test
  void repairingASoundVolumeWritesNothing() throws IOException {
    MemoryDisk disk = sound.snapshot();
    assertThat(Images.on(disk).repair()).isEmpty();
    assertThat(disk.toByteArray()).isEqualTo(sound.toByteArray());
  }

  @Test
  void aDeletedFileThatKeptItsInodeIsNoFaultAndItsNumberIsUsedAgain() throws IOException {
    RawVolume raw = new RawVolume(sound);
    int number = raw.number("/empty");
    raw.setSize("/empty", 1024);
    raw.setZone("/empty", 0, raw.zone("/a", 0));
    raw.flipInodeBit(number);
    raw.setShort(raw.entry("/empty"), 0);
    MemoryDisk disk = raw.disk();
    assertThat(Images.on(disk).check()).isEmpty();

    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/new"), new byte[10]);
      assertThat(Files.readAllBytes(fs.getPath("/a"))).isEqualTo(FILES.get("/a"));
    }
    assertThat(new RawVolume(disk).number("/new")).isEqualTo(number);
    FsckMinix.requireContent("minix2", disk.toByteArray());
  }

  @Test
  void namesBothFilesThatShareAZone() throws IOException {
    RawVolume raw = new RawVolume(sound);
    raw.setZone("/dir/sub/c", 0, raw.zone("/a", 0));
    assertThat(Images.on(raw.disk()).check())
        .extracting(Fault::kind, Fault::place)
        .contains(tuple("shared-zones", "/a"), tuple("shared-zones", "/dir/sub/c"));
  }

  @Test
  void aLostTreeComesBackWholeInLostAndFound() throws IOException {
    RawVolume raw = new RawVolume(sound);
    String home = "/lost+found/#" + raw.number("/dir");
    raw.setShort(raw.entry("/dir"), 0);
    MemoryDisk disk = raw.disk();

    assertThat(Images.on(disk).repair()).extracting(Fault::repair).contains("named it " + home);
    try (MintFileSystem fs = Images.on(disk).open()) {
      assertThat(Files.readAllBytes(fs.getPath(home, "sub/c"))).isEqualTo(FILES.get("/dir/sub/c"));
    }
  }

  @Test
  void onAFullVolumeOrphansGoToTheRootAndSharedZonesStay() throws IOException {
    MemoryDisk full = sound.snapshot();
    try (MintFileSystem fs = Images.on(full).open()) {
      for (int i = 0; fs.space().freeBlocks() > 0; i++) {
        long zones = Math.min(7, fs.space().freeBlocks());
        Files.write(fs.getPath("/dir/f" + i), new byte[(int) zones * 1024]);
      }
    }
    RawVolume orphaned = new RawVolume(full);
    String name = "/#" + orphaned.number("/a");
    orphaned.setShort(orphaned.entry("/a"), 0);
    assertThat(Images.on(orphaned.disk()).repair())
        .extracting(Fault::repair)
        .containsExactly("named it " + name);

    RawVolume sharing = new RawVolume(full);
    sharing.setSize("/empty", 1024);
    sharing.setZone("/empty", 0, sharing.zone("/a", 0));
    assertThat(Images.on(sharing.disk()).repair())
        .extracting(Fault::place, Fault::repaired)
        .contains(tuple("/empty", false));
  }

  @Test
  void aVolumeCutInsideAFileIsReportedAndLeftAlone() throws IOException {
    RawVolume raw = new RawVolume(sound);
    byte[] cut = Arrays.copyOf(raw.bytes.array(), raw.zone("/dir/big", 6) * 1024);
    MemoryDisk disk = MemoryDisk.of(cut);

    assertThat(Images.on(disk).repair())
        .noneMatch(Fault::repaired)
        .extracting(Fault::kind, Fault::place)
        .contains(tuple("volume-size", "superblock"), tuple("missing-zones", "/dir/big"));
    assertThat(disk.toByteArray()).isEqualTo(cut);
    try (MintFileSystem fs = Images.on(disk).open()) {
      assertThat(Files.readAllBytes(fs.getPath("/a"))).isEqualTo(FILES.get("/a"));
      assertThatIOException()
          .isThrownBy(() -> Files.readAllBytes(fs.getPath("/dir/big")))
          .withMessageContaining("beyond the end of the drive");
    }
  }

  @Test
  void aFileWithABadPointerIsNeitherReadNorFreed() throws IOException {
    RawVolume raw = new RawVolume(sound);
    raw.setZone("/dir/big", 8, 3);
    MemoryDisk disk = raw.disk();
    try (MintFileSystem fs = Images.on(disk).allowDamaged(true).open()) {
      Path big = fs.getPath("/dir/big");
      String message = "inode " + raw.number("/dir/big") + ": zone 3 is outside the data zones";
      assertThat(Files.size(big)).isEqualTo(300 << 10);
      assertThatIOException()
          .isThrownBy(() -> Files.readAllBytes(big))
          .withMessageContaining(message);
      assertThatIOException().isThrownBy(() -> Files.delete(big)).withMessageContaining(message);
    }
    assertThat(disk.toByteArray()).isEqualTo(raw.bytes.array());
  }

  @Test
  void theIntactZonesOfADamagedDirectoryStayReadable() throws IOException {
    RawVolume raw = new RawVolume(sound);
    raw.setSize("/dir", 2048);
    raw.setZone("/dir", 1, raw.zone("/dir", 0));
    raw.setZone("/dir", 0, 3);
    try (MintFileSystem fs = Images.on(raw.disk()).open()) {
      assertThat(Files.readAllBytes(fs.getPath("/dir/big"))).isEqualTo(FILES.get("/dir/big"));
      assertThatIOException()
          .isThrownBy(() -> Files.size(fs.getPath("/dir/other")))
          .withMessageContaining("zone 3 is outside");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2048, 3072})
  void aWipedBitmapRefusesNewFiles(int bitmap) throws IOException {
    RawVolume raw = new RawVolume(sound);
    raw.bytes.put(bitmap, new byte[1024]);
    MemoryDisk disk = raw.disk();
    try (MintFileSystem fs = Images.on(disk).allowDamaged(true).open()) {
      assertThatIOException()
          .isThrownBy(() -> Files.write(fs.getPath("/new"), new byte[5000]))
          .withMessageContaining("the bitmap has it as free");
    }
    assertThat(disk.toByteArray()).isEqualTo(raw.bytes.array());
  }
}

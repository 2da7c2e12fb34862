package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a repair keeps. */
class SalvageTest {
  private static final byte[] DATA = Images.noise(1, 20 << 10);

  @Test
  void aFileWithTooSmallASizeStaysAndItsTailIsSaved() throws IOException {
    RawVolume raw = new RawVolume(volume(0, false));
    raw.setSize("/data", 3000);
    String tail = "/lost+found/#" + raw.number("/data") + ".tail";
    assertThat(repaired(raw))
        .containsEntry("/data", Images.sha256(Arrays.copyOf(DATA, 3000)))
        .containsEntry(tail, Images.sha256(Arrays.copyOfRange(DATA, 2048, DATA.length)));
  }

  @Test
  void aTailIsSavedOnAFullVolume() throws IOException {
    RawVolume raw = new RawVolume(volume(0, true));
    raw.setSize("/data", 3000);
    assertThat(repaired(raw))
        .containsEntry(
            "/#" + raw.number("/data") + ".tail",
            Images.sha256(Arrays.copyOfRange(DATA, 3072, DATA.length)));
  }

  @Test
  void whatACutLeftPastTheEndIsFreed() throws IOException {
    RawVolume raw = new RawVolume(volume(0, false));
    raw.setSize("/data", 3000);
    raw.setShort(RawVolume.STATE, 0);
    assertThat(repaired(raw)).containsOnlyKeys("/data");
  }

  @Test
  void aZoneThatAFileHasTwiceIsCopiedIntoTheOneThatItLost() throws IOException {
    RawVolume raw = new RawVolume(volume(0, true));
    raw.setZone("/data", 1, raw.zone("/data", 2));
    assertThat(repaired(raw)).isEqualTo(Images.hashes(raw.disk()));
  }

  /** On a V1 volume of this size nearly every random pointer leads to a data zone. */
  @Test
  void noiseInTheInodeTableTakesNeitherZonesNorSpace() throws IOException {
    MemoryDisk sound = Images.formatted("minix1", 64 << 20);
    long free;
    try (MintFileSystem fs = Images.on(sound).open()) {
      for (int i = 0; i < 40; i++) {
        Files.write(fs.getPath("/f" + i), Images.noise(i, 100 << 10));
      }
      free = fs.space().freeBlocks();
    }
    Map<String, String> kept = Images.hashes(sound);
    // The table's second sector has inodes 17 to 32.
    kept.keySet().removeIf(path -> path.matches("/f(1[5-9]|2.|30)"));
    for (int seed = 0; seed < 5; seed++) {
      MemoryDisk disk = sound.snapshot();
      disk.write(2 * (2 + 3 + 8) + 1, ByteBuffer.wrap(Images.noise(seed, 512)));
      assertThat(Images.on(disk).repair())
          .allMatch(Fault::repaired)
          .extracting(Fault::kind)
          .contains("junk-inode")
          .doesNotContain("shared-zones");
      assertThat(Images.hashes(disk)).isEqualTo(kept);
      try (MintFileSystem fs = Images.on(disk).open()) {
        assertThat(fs.space().freeBlocks()).isEqualTo(free + 16 * 101);
      }
    }
  }

  @Test
  void aSpoiltIndirectZoneTakesNoOtherZones() throws IOException {
    RawVolume raw = new RawVolume(volume(10, false));
    int table = raw.zone("/data", 7) * 1024;
    raw.bytes.putInt(table, 3).putInt(table + 4, raw.zone("/dir/f0", 0)).putInt(table + 8, 900);
    assertThat(Images.on(raw.disk()).check())
        .extracting(Fault::kind)
        .containsOnly("lost-zones", "bad-zones");
    byte[] holed = DATA.clone();
    Arrays.fill(holed, 7 << 10, 10 << 10, (byte) 0);
    assertThat(repaired(raw)).containsEntry("/data", Images.sha256(holed));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 0xF6})
  void entriesBehindASpoiltIndirectZoneKeepTheirNames(int filler) throws IOException {
    MemoryDisk sound = volume(300, true);
    RawVolume raw = new RawVolume(sound);
    int table = raw.zone("/dir", 7) * 1024;
    Arrays.fill(raw.bytes.array(), table, table + 512, (byte) filler);
    assertThat(repaired(raw)).isEqualTo(Images.hashes(sound));
  }

  @Test
  void entriesBehindASpoiltBlockKeepTheirNamesAndTheOthersTheirBytes() throws IOException {
    MemoryDisk sound = volume(100, false);
    RawVolume raw = new RawVolume(sound);
    raw.bytes.put(raw.zone("/dir", 1) * 1024, Images.noise(2, 1024));
    Map<String, String> files = Images.hashes(sound);
    assertThat(repaired(raw))
        .containsEntry("/dir/f99", files.get("/dir/f99"))
        .containsValues(files.values().toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 0xF6})
  void aRootThatLostItsInodeKeepsItsNames(int filler) throws IOException {
    MemoryDisk sound = volume(10, false);
    RawVolume raw = new RawVolume(sound);
    Arrays.fill(raw.bytes.array(), raw.inode(""), raw.inode("") + 64, (byte) filler);
    assertThat(repaired(raw)).isEqualTo(Images.hashes(sound));
  }

  @Test
  void aDirectoryKeepsTheNameThatItsDotsBearOut() throws IOException {
    MemoryDisk sound = volume(1, false);
    try (MintFileSystem fs = Images.on(sound).open()) {
      Files.write(Files.createDirectory(fs.getPath("/dir/sub")).resolve("deep"), DATA);
    }
    RawVolume raw = new RawVolume(sound);
    raw.setShort(raw.entry("/data"), raw.number("/dir/sub"));
    assertThat(repaired(raw)).containsKey("/dir/sub/deep");
  }

  @Test
  void anEmptyFileInADirectoryWithTwoNamesDoesNotStopTheRepair() throws IOException {
    MemoryDisk sound = volume(0, false);
    try (MintFileSystem fs = Images.on(sound).open()) {
      Files.createFile(Files.createDirectory(fs.getPath("/dir/sub")).resolve("empty"));
    }
    RawVolume raw = new RawVolume(sound);
    raw.setShort(raw.entry("/data"), raw.number("/dir/sub"));
    assertThat(repaired(raw)).containsKey("/dir/sub/empty");
  }

  @Test
  void withAFullRootOnAFullVolumeAnOrphanGoesToAnotherDirectory() throws IOException {
    MemoryDisk disk = volume(1, false);
    try (MintFileSystem fs = Images.on(disk).open()) {
      for (int i = 0; i < 28; i++) {
        Files.createFile(fs.getPath("/e" + i));
      }
      Images.fill(fs.getPath("/dir"));
    }
    RawVolume raw = new RawVolume(disk);
    String name = "/dir/#" + raw.number("/dir/f0");
    raw.setShort(raw.entry("/dir/f0"), 0);
    assertThat(repaired(raw)).containsEntry(name, Images.hashes(disk).get("/dir/f0"));
  }

  private static MemoryDisk volume(int files, boolean full) throws IOException {
    MemoryDisk disk = Images.formatted("minix2", 1 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.write(fs.getPath("/data"), DATA);
      Path directory = Files.createDirectory(fs.getPath("/dir"));
      for (int i = 0; i < files; i++) {
        Files.writeString(directory.resolve("f" + i), "file " + i);
      }
      if (full) {
        Images.fill(fs.getPath("/"));
      }
    }
    return disk;
  }

  /** Returns the hashes of the files after a repair, which must leave no fault. */
  private static Map<String, String> repaired(RawVolume raw) throws IOException {
    MemoryDisk disk = raw.disk();
    List<Fault> faults = Images.on(disk).repair();
    assertThat(faults).isNotEmpty().allMatch(Fault::repaired);
    assertThat(Images.on(disk).check()).isEmpty();
    FsckMinix.requireContent("minix2", disk.toByteArray());
    return Images.hashes(disk);
  }
}

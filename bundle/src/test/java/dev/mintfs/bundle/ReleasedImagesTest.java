package dev.mintfs.bundle;

import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.testing.Corpus;
import dev.mintfs.testing.Corpus.Expected;
import dev.mintfs.testing.Corpus.ExpectedFile;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The images that a release wrote, opened without any option but the partition. */
class ReleasedImagesTest {
  private static final String RELEASED = "released/0.1.0";

  /** fsck.minix reads neither big-endian volumes nor blocks or zones above 1 KiB. */
  private static final Set<String> BEYOND_FSCK =
      Set.of("minix1-be.img", "mint.img", "minix3.img", "minix3-zones.img");

  @TempDir Path temp;

  /** Also shows when the images are missing: Surefire does not count a skipped factory. */
  @Test
  void everyImageHasItsExpectedFiles() throws IOException {
    assertThat(Corpus.volumes(RELEASED).stream().map(volume -> volume.image() + ".xz"))
        .isNotEmpty()
        .containsOnly(Corpus.file(RELEASED + "/images").toFile().list());
  }

  @TestFactory
  Stream<DynamicTest> everyImageReadsWholeAndTakesChanges() throws IOException {
    Map<String, List<Expected>> images =
        Corpus.volumes(RELEASED).stream()
            .collect(groupingBy(Expected::image, TreeMap::new, toList()));
    return images.keySet().stream()
        .map(name -> dynamicTest(name, () -> readAndChange(name, images.get(name))));
  }

  private void readAndChange(String name, List<Expected> volumes) throws Exception {
    Path image = Corpus.unpack(RELEASED, "images/" + name, temp);
    Map<Integer, Map<String, String>> expected = new HashMap<>();
    for (Expected volume : volumes) {
      expected.put(
          volume.partition(),
          volume.files().stream().collect(toMap(ExpectedFile::path, ExpectedFile::sha256)));
    }
    verify(image, expected);
    for (Expected volume : volumes) {
      try (MintFileSystem fs = MintImage.at(image).partition(volume.partition()).open()) {
        change(fs, expected.get(volume.partition()));
      }
    }
    verify(image, expected);
    if (!BEYOND_FSCK.contains(name)) {
      List<VolumeInfo> found = new ArrayList<>(MintImage.at(image).inspect().volumes());
      found.removeIf(volume -> !expected.containsKey(volume.partition()));
      assertThat(found).hasSameSizeAs(volumes);
      for (VolumeInfo volume : found) {
        fsck(image, volume);
      }
    }
    Files.delete(image);
  }

  private static void verify(Path image, Map<Integer, Map<String, String>> expected)
      throws Exception {
    for (int partition : expected.keySet()) {
      MintImage volume = MintImage.at(image).partition(partition).readOnly(true);
      try (MintFileSystem fs = volume.open()) {
        assertThat(Fixtures.hashes(fs.getPath("/")))
            .as("partition %d", partition)
            .isEqualTo(expected.get(partition));
      }
      assertThat(volume.check()).isEmpty();
    }
  }

  /** Overwrites, renames and removes the three largest files, and adds one; in the hashes too. */
  private static void change(MintFileSystem fs, Map<String, String> hashes) throws Exception {
    Map<String, byte[]> old = new TreeMap<>();
    for (String name : hashes.keySet()) {
      old.put(name, Files.readAllBytes(fs.getPath(name)));
    }
    List<String> names = new ArrayList<>(old.keySet());
    names.sort(comparingLong(name -> -old.get(name).length));

    Path largest = fs.getPath(names.get(0));
    byte[] patch = Fixtures.random(5000);
    Files.write(largest, patch, WRITE);
    byte[] patched = ByteBuffer.wrap(old.get(names.get(0))).put(patch).array();
    for (String name : names) {
      if (Files.isSameFile(largest, fs.getPath(name))) {
        hashes.put(name, sha256(patched));
      }
    }

    Files.move(fs.getPath(names.get(1)), fs.getPath("/MOVED"));
    hashes.put("/MOVED", hashes.remove(names.get(1)));

    Files.delete(fs.getPath(names.get(2)));
    hashes.remove(names.get(2));

    byte[] added = Fixtures.random(100_000);
    Files.write(Files.createDirectory(fs.getPath("/NEW")).resolve("ADDED.BIN"), added);
    hashes.put("/NEW/ADDED.BIN", sha256(added));
  }

  /** Checks a copy of the volume, since fsck knows no partitions or containers. */
  private void fsck(Path image, VolumeInfo volume) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(volume.sizeInBytes()));
    try (Disk disk = ImageFile.at(image).readOnly(true).open()) {
      disk.read(volume.offset() / disk.sectorSize(), bytes);
    }
    Path copy = Files.write(temp.resolve("volume"), bytes.array());
    String type = volume.type().orElseThrow();
    if (type.startsWith("Minix")) {
      Tool.named("fsck.minix").run("-f", copy).orFail();
    } else {
      // Without -A it takes a small FAT16 for FAT12, and with it an 800K floppy for FAT16.
      boolean tos = type.equals("FAT16") && volume.details().get("variant").equals("TOS");
      Tool.named("fsck.fat").run(tos ? "-An" : "-n", copy).orFail();
    }
  }

  private static String sha256(byte[] bytes) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
  }
}

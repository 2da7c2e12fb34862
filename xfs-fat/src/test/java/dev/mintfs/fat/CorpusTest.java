package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.testing.Corpus;
import dev.mintfs.testing.Corpus.Expected;
import dev.mintfs.testing.Corpus.ExpectedFile;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Volumes that other people's tools have made. */
class CorpusTest {
  /** What is really wrong with volumes that read well. The Atari floppies' habits are not here. */
  private static final Map<String, String> BLEMISHES =
      Map.of(
          "ahdi-mbr-emutos-sdcard.img",
          "truncated-volume",
          "fat16-noheads.img",
          "truncated-volume label",
          "fat12-rustfatfs-floppy.img",
          "lost-clusters",
          "fat16-windows-complex.img",
          "label",
          "fat16-windows-umlaut-label.img",
          "label",
          "fat32-xp-label.img",
          "label",
          "fat32-dfir-lfn.img",
          "stray-long-name");

  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> everyVolumeReadsAndKeepsItsFilesAndBootCodeThroughChanges()
      throws IOException {
    Map<String, List<Expected>> byImage =
        Corpus.volumes().stream()
            .filter(volume -> !volume.image().contains("minix"))
            .collect(
                Collectors.groupingBy(Expected::image, LinkedHashMap::new, Collectors.toList()));
    return byImage.entrySet().stream()
        .map(
            image -> dynamicTest(image.getKey(), () -> tryImage(image.getKey(), image.getValue())));
  }

  @ParameterizedTest
  @CsvSource({
    "bad-names, invalid-name",
    "chain-to-free-cluster, chain-too-long",
    "chain-too-long, chain-too-long",
    "circular-chain, looping-chain",
    "dot-entries, dot-entries",
    "duplicate-names, duplicate-name",
    "encryption-with-duplicate-dirent, duplicate-name",
    "encryption-with-invalid-83, invalid-name",
    "fat12-first-cluster, fat-header",
    "fat16-dos-cln-shut, dirty",
    "fat16-first-cluster, fat-header",
    "label-different, label",
    "label-only-boot, label",
    "label-only-root, label"
  })
  void aDamagedVolumeIsReportedAndRepairedWithoutLoss(String name, String kind) throws IOException {
    Image image = new Image(Corpus.unpack("damaged/" + name + ".img", directory));
    Map<String, String> before = name.equals("circular-chain") ? Map.of() : hashes(image.with());

    assertThat(image.faultKinds()).contains(kind);
    assertThat(image.with().repair()).isNotEmpty().allMatch(Fault::repaired);

    Host.fsck(image.path);
    assertThat(image.with().check()).isEmpty();
    assertThat(hashes(image.with()).values()).containsAll(before.values());
  }

  private void tryImage(String name, List<Expected> volumes) throws IOException {
    Image image = new Image(Corpus.unpack("images/" + name, directory));
    int tried = 0;
    for (VolumeInfo info : image.with().inspect().volumes()) {
      for (Expected volume : volumes) {
        if (volume.partition() == info.partition() && info.type().isPresent()) {
          tryVolume(image, volume, info.offset());
          tried++;
        }
      }
    }
    // Two of the four partitions of the FreeMiNT disks are Minix.
    assertThat(tried).isEqualTo(name.contains("freemint") ? 2 : volumes.size());
    Files.delete(image.path);
  }

  private static void tryVolume(Image image, Expected expected, long start) throws IOException {
    MintImage volume = image.with().partition(expected.partition()).cacheSize(100 << 10);
    Map<String, String> files = hashes(volume);
    assertThat(files.values())
        .containsExactlyInAnyOrderElementsOf(
            expected.files().stream().map(ExpectedFile::sha256).toList());
    for (ExpectedFile file : expected.files()) {
      if (!file.path().equals("?")) {
        assertThat(files).containsEntry(file.path(), file.sha256());
      }
    }
    String blemishes = BLEMISHES.getOrDefault(expected.image(), "");
    assertThat(volume.check().stream().map(Fault::kind).distinct().collect(Collectors.joining(" ")))
        .isEqualTo(blemishes);

    // An .msa file has a header and packed tracks in place of sectors.
    int compared = expected.image().endsWith(".msa") ? 10 : 512;
    byte[] boot = image.read(start, compared);
    addAndRemove(volume);

    assertThat(hashes(volume)).isEqualTo(files);
    assertThat(image.read(start, compared)).isEqualTo(boot);
    assertThat(volume.check()).allMatch(fault -> blemishes.contains(fault.kind()));
  }

  private static void addAndRemove(MintImage volume) throws IOException {
    byte[] content = Image.random(3000);
    try (MintFileSystem fs = volume.open()) {
      Files.createDirectory(fs.getPath("/ADDED"));
      Files.write(fs.getPath("/ADDED/ONE.BIN"), content);
      Files.write(fs.getPath("/TWO.BIN"), content);
    }
    try (MintFileSystem fs = volume.open()) {
      assertThat(fs.getPath("/ADDED/ONE.BIN")).hasBinaryContent(content);
      assertThat(fs.getPath("/TWO.BIN")).hasBinaryContent(content);
      for (String path : List.of("/ADDED/ONE.BIN", "/ADDED", "/TWO.BIN")) {
        Files.delete(fs.getPath(path));
      }
    }
  }

  private static Map<String, String> hashes(MintImage volume) throws IOException {
    Map<String, String> hashes = new TreeMap<>();
    try (MintFileSystem fs = volume.open();
        Stream<Path> paths = Files.walk(fs.getPath("/"))) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        hashes.put(file.toString(), MoreFiles.asByteSource(file).hash(Hashing.sha256()).toString());
      }
    }
    return hashes;
  }
}

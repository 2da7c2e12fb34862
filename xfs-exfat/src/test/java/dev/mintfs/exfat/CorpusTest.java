package dev.mintfs.exfat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Corpus;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Volumes that Windows, macOS and Linux have made. */
class CorpusTest {
  @TempDir Path directory;

  static List<Corpus.Expected> volumes() throws IOException {
    return Corpus.volumes("corpus-exfat");
  }

  @ParameterizedTest
  @MethodSource("volumes")
  void everyVolumeReadsAndKeepsItsFilesThroughChanges(Corpus.Expected expected) throws IOException {
    Path image = Corpus.unpack("corpus-exfat", "images/" + expected.image(), directory);
    MintImage volume = MintImage.at(image).partition(expected.partition());
    Map<String, String> files = new TreeMap<>();
    expected.files().forEach(file -> files.put(file.path(), file.sha256()));
    assertThat(Image.hashes(volume)).isEqualTo(files);
    // This one has a deleted file whose clusters are still marked.
    List<String> faults =
        expected.image().contains("orphans") ? List.of("lost-clusters") : List.of();
    assertThat(volume.check()).extracting(Fault::kind).isEqualTo(faults);

    try (MintFileSystem fs = volume.open()) {
      for (String name : List.copyOf(files.keySet())) {
        Files.move(fs.getPath(name), fs.getPath(name + " under a longer name"));
        files.put(name + " under a longer name", files.remove(name));
      }
      Files.write(Files.createDirectory(fs.getPath("/added")).resolve("é"), Image.random(9000));
      files.put("/added/é", Image.hash(Image.random(9000)));
    }
    assertThat(Image.hashes(volume)).isEqualTo(files);
    assertThat(volume.check()).extracting(Fault::kind).isEqualTo(faults);
    if (expected.partition() == 0) {
      Image.fsck(image);
    }
  }
}

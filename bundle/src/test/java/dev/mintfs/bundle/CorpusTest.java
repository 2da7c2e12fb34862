package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Corpus;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

class CorpusTest {
  @TempDir Path temp;

  @TestFactory
  Stream<DynamicTest> everyVolumeReadsCorrectlyWithFreeMintsCacheSize() throws IOException {
    Map<String, List<Corpus.Expected>> images = new TreeMap<>();
    for (Corpus.Expected volume : Corpus.volumes()) {
      images.computeIfAbsent(volume.image(), name -> new ArrayList<>()).add(volume);
    }
    return images.keySet().stream()
        .map(name -> dynamicTest(name, () -> read(name, images.get(name))));
  }

  private void read(String name, List<Corpus.Expected> volumes) throws Exception {
    Path image = Corpus.unpack("images/" + name, temp);
    FileTime untouched = FileTime.fromMillis(0);
    Files.setLastModifiedTime(image, untouched);
    for (Corpus.Expected volume : volumes) {
      Map<String, ?> env =
          Map.of("partition", volumes.size() == 1 ? 0 : volume.partition(), "cache", "100K");
      try (FileSystem fs = FileSystems.newFileSystem(image, env)) {
        assertThat(((MintFileSystem) fs).partition()).isEqualTo(volume.partition());
        assertThat(((MintFileSystem) fs).readOnlyReason().orElse("")).doesNotContain("table");
        Map<String, String> found = Fixtures.hashes(fs.getPath("/"));
        assertThat(found.values())
            .as("%s", volume)
            .containsExactlyInAnyOrderElementsOf(
                volume.files().stream().map(Corpus.ExpectedFile::sha256).toList());
        for (Corpus.ExpectedFile file : volume.files()) {
          if (!file.path().equals("?")) {
            assertThat(found.get(file.path()))
                .as("%s %s", volume, file.path())
                .isEqualTo(file.sha256());
          }
        }
      }
    }
    assertThat(Files.getLastModifiedTime(image)).isEqualTo(untouched);
    Files.delete(image);
  }
}

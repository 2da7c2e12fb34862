package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.testing.Corpus;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CorpusTest {
  @TempDir static Path scratch;

  private static final Map<String, Path> UNPACKED = new HashMap<>();

  static List<Corpus.Expected> volumes() throws IOException {
    return Corpus.volumes().stream()
        .filter(
            volume ->
                volume.image().contains("minix")
                    || (volume.image().contains("tos-freemint") && volume.partition() > 2))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("volumes")
  void readsChecksAndChangesARealVolume(Corpus.Expected volume) throws IOException {
    if (!UNPACKED.containsKey(volume.image())) {
      UNPACKED.put(volume.image(), Corpus.unpack("images/" + volume.image(), scratch));
    }
    Path file = UNPACKED.get(volume.image());
    MintImage image = Images.at(file).partition(volume.partition()).cacheSize(100 << 10);
    Map<String, String> expected = new TreeMap<>();
    volume.files().forEach(known -> expected.put(known.path(), known.sha256()));
    long start = startOf(image, volume.partition());
    List<Fault> faults = image.check();
    if (volume.image().contains("weirdstuff")) {
      // Inodes 3 and 4 of this hand-edited volume both start with zone 13.
      assertThat(faults)
          .extracting(Fault::kind)
          .containsExactly("lost-zones", "shared-zones", "shared-zones");
      assertThat(image.repair()).allMatch(Fault::repaired);
    } else {
      assertThat(faults).isEmpty();
    }

    ByteBuffer bootAndSuperblock = read(file, start);
    Space before;
    try (MintFileSystem fs = image.open()) {
      assertThat(Images.hashes(fs.getPath("/"))).isEqualTo(expected);
      deleteEmptyDirectoriesIfFull(fs);
      before = fs.space();
      byte[] data = Images.noise(1, (int) Math.min(300_000, before.freeBytes() / 2));
      Files.createDirectory(fs.getPath("/added"));
      Files.write(fs.getPath("/added/gone"), new byte[10]);
      Files.write(fs.getPath("/added/stays"), data);
      Files.delete(fs.getPath("/added/gone"));
      expected.put("/added/stays", Images.sha256(data));
    }

    assertThat(image.check()).isEmpty();
    try (MintFileSystem fs = image.open()) {
      assertThat(Images.hashes(fs.getPath("/"))).isEqualTo(expected);
      Files.delete(fs.getPath("/added/stays"));
      Files.delete(fs.getPath("/added"));
      assertThat(fs.space().freeNodes()).isEqualTo(before.freeNodes());
      // The root may have grown.
      assertThat(before.freeBlocks() - fs.space().freeBlocks()).isBetween(0L, 1L);
    }
    assertThat(image.check()).isEmpty();
    assertThat(read(file, start)).isEqualTo(bootAndSuperblock);
  }

  private static void deleteEmptyDirectoriesIfFull(MintFileSystem fs) throws IOException {
    try (Stream<Path> paths = Files.walk(fs.getPath("/"))) {
      for (Path path : paths.filter(Files::isDirectory).toList()) {
        try (Stream<Path> entries = Files.list(path)) {
          if (fs.space().freeBlocks() < 10 && entries.findAny().isEmpty()) {
            Files.delete(path);
          }
        }
      }
    }
  }

  private static long startOf(MintImage image, int partition) throws IOException {
    return image.inspect().volumes().stream()
        .filter(volume -> volume.partition() == partition)
        .mapToLong(VolumeInfo::offset)
        .findFirst()
        .orElseThrow();
  }

  private static ByteBuffer read(Path file, long start) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      ByteBuffer bytes = ByteBuffer.allocate(2048);
      channel.read(bytes, start);
      return bytes.flip();
    }
  }
}

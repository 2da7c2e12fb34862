package dev.mintfs.ext;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Corpus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Volumes that other people's tools have made. */
class CorpusTest {
  @TempDir Path scratch;

  static List<Corpus.Expected> volumes() throws IOException {
    return Corpus.volumes("corpus-ext");
  }

  @ParameterizedTest
  @MethodSource("volumes")
  void readsChecksAndChangesARealVolume(Corpus.Expected volume) throws IOException {
    Path image = unpack("images/" + volume.image());
    Map<String, String> expected = new TreeMap<>();
    volume.files().forEach(file -> expected.put("." + file.path(), file.sha256()));
    FileTime untouched = Files.getLastModifiedTime(image);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(Images.sums(fs, "SHA-256")).isEqualTo(expected);
    }
    assertThat(Images.kinds(Images.at(image).check()))
        .isEqualTo(
            volume.image().contains("recovery")
                ? List.of("dirty", "orphans", "counts")
                : List.of());
    assertThat(Files.getLastModifiedTime(image)).isEqualTo(untouched);

    try (MintFileSystem fs = Images.at(image).open()) {
      if (volume.image().matches(".*(ea-inode|shared-blocks|recovery).*")) {
        assertThat(fs.readOnlyReason().orElseThrow())
            .containsAnyOf("ea_inode", "shared_blocks", "encrypt");
        return;
      } else if (fs.space().freeNodes() > 100) {
        new Churn(fs, "/added", 1).run(30);
      } else {
        fs.setLabel("changed");
      }
    }
    E2fs.requireSilent(image);
  }

  @Test
  void aBigEndianVolumeReadsLikeItsTwin() throws IOException {
    Map<String, String> twin = Images.sums(Images.at(unpack("images/ext2-rev0-2001.img")));
    try (MintFileSystem fs = Images.at(unpack("partial/ext2-rev0-bigendian.img")).open()) {
      assertThat(Images.sums(fs)).isNotEmpty().isEqualTo(twin);
      assertThat(fs.readOnlyReason().orElseThrow()).contains("big-endian");
    }
  }

  @Test
  void anEncryptedDirectoryIsRefusedByNameAndTheRestIsRead() throws IOException {
    try (MintFileSystem fs = Images.at(unpack("partial/ext4-csum-seed-htree.img")).open()) {
      assertThatThrownBy(() -> Images.names(fs.getPath("/encrypted_dir")))
          .hasStackTraceContaining("feature encrypt");
      assertThat(Images.names(fs.getPath("/big_dir")))
          .hasSize(10_000)
          .allMatch(name -> Files.exists(fs.getPath("/big_dir", name)));
      assertThat(fs.extendedAttributes(fs.getPath("/sym_60"), NOFOLLOW_LINKS).names())
          .contains("security.selinux");
    }
  }

  @Test
  void whatAFastCommitChangesIsRefusedByName() throws IOException {
    try (MintFileSystem fs = Images.at(unpack("partial/ext4-fast-commit-recovery.img")).open()) {
      assertThat(fs.readOnlyReason().orElseThrow()).contains("fast_commit");
      assertThat(Images.names(fs.getPath("/"))).contains("a", "lost+found");
      assertThatThrownBy(() -> Files.readAllBytes(fs.getPath("/a/old")))
          .hasMessageContaining("fast_commit");
    }
  }

  private Path unpack(String name) throws IOException {
    return Corpus.unpack("corpus-ext", name, scratch);
  }
}

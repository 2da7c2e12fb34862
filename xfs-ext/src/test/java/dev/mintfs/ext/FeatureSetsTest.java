package dev.mintfs.ext;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Volumes from mke2fs, with each set of features that the driver writes or only reads. */
class FeatureSetsTest {
  /** Options of mke2fs. */
  static final List<String> WRITABLE =
      List.of(
          "-t ext2",
          "-t ext3",
          "-t ext4",
          "-t ext4 -b 4096",
          "-t ext4 -O meta_bg,^resize_inode -g 256",
          "-t ext4 -O inline_data",
          "-t ext4 -O orphan_file,metadata_csum_seed",
          "-t ext4 -O uninit_bg,^metadata_csum,^64bit,^flex_bg -g 1024",
          "-t ext4 -I 128",
          "-t ext4 -O ^has_journal",
          "-t ext4 -O ^has_journal,inline_data -b 2048",
          "-t ext4 -O sparse_super2,large_dir,fast_commit -g 2048 -I 1024",
          "-r 0");

  @TempDir Path scratch;

  static Stream<String> writable() {
    return Stream.concat(WRITABLE.stream(), Stream.of("-t ext2 -b 8192", "-t ext4 -b 65536"));
  }

  @ParameterizedTest
  @MethodSource("writable")
  void randomWorkLeavesE2fsckSilent(String options) throws IOException {
    Path image =
        E2fs.make(scratch.resolve("disk"), options.contains("65536") ? "400M" : "64M", options);
    for (int seed = 0; seed < Images.effort(1, 20); seed++) {
      Map<String, String> expected;
      try (MintFileSystem fs = Images.at(image).open()) {
        Images.deleteTree(fs.getPath("/work"));
        expected =
            new Churn(fs, "/work", options.hashCode() + seed).run(Images.effort(250, 1500)).sums();
      }
      Images.requireSound(image);
      assertThat(Images.sums(Images.at(image))).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-O bigalloc -C 16384|bigalloc",
        "-O bigalloc -b 4096 -C 65536|bigalloc",
        "-O ea_inode|ea_inode",
        "-O quota,project|quota, project",
        "-O mmp|mmp",
        "-O casefold|casefold",
        "-O encrypt,verity|encrypt, verity"
      })
  void aFeatureThatCannotBeKeptRightIsReadAndNamed(String options, String feature)
      throws IOException {
    Path tree = Files.createDirectories(scratch.resolve("tree/sub"));
    byte[] large = Images.bytes(1, 300_000);
    Files.write(tree.resolve("large"), large);
    Images.write(tree.resolve("holes"), 100_000, new byte[] {1});
    Path image =
        E2fs.make(scratch.resolve("disk"), "32M", "-t ext4 " + options + " -d " + tree.getParent());

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.getPath("/sub/large")).hasBinaryContent(large);
      assertThat(fs.getPath("/sub/holes")).hasSameBinaryContentAs(tree.resolve("holes"));
      assertThat(fs.details().get("readOnly")).asString().endsWith(feature);
      assertThatThrownBy(fs::requireWritable).hasMessageContaining(feature);
    }
    assertThat(Images.at(image).check()).isEmpty();
  }

  @Test
  void anUnknownIncompatibleFeatureIsRefusedByName() throws IOException {
    Path image = E2fs.make(scratch.resolve("disk"), "4M", "-t ext4");
    E2fs.debugfs(image, "feature FEATURE_I30");

    assertThatThrownBy(Images.at(image)::open).hasMessageContaining("FEATURE_I30");
  }

  @Test
  void anAttributeIsReadFromItsOwnInode() throws IOException {
    Path image = E2fs.make(scratch.resolve("disk"), "8M", "-t ext4 -O ea_inode");
    Path value = Files.write(scratch.resolve("value"), Images.bytes(1, 1020));
    E2fs.debugfs(image, "mkdir d", "ea_set -f " + value + " d user.big");
    assertThat(E2fs.debugfs(image, "stat <13>")).contains("Size: 1020");

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.extendedAttributes(fs.getPath("/d")).get("user.big").orElseThrow())
          .isEqualTo(Files.readAllBytes(value));
    }
  }

  @Test
  void anAttributeInAnInodeIsNotRewrittenWhereTheFeatureIsLost() throws IOException {
    Path image = E2fs.make(scratch.resolve("disk"), "8M", "-t ext4 -O ea_inode");
    Path value = Files.write(scratch.resolve("value"), Images.bytes(1, 1020));
    E2fs.debugfs(image, "mkdir d", "ea_set -f " + value + " d user.big", "feature -ea_inode");

    try (MintFileSystem fs = Images.at(image).allowDamaged(true).open()) {
      assertThatThrownBy(() -> fs.extendedAttributes(fs.getPath("/d")).set("user.a", new byte[1]))
          .hasMessageContaining("leads to inode 13");
    }
  }

  @Test
  void inlineDataIsNotPackedBesideAnAttributeThatLeadsToAnInode() throws IOException {
    Path image = E2fs.make(scratch.resolve("disk"), "8M", "-t ext4 -I 256 -O ea_inode,inline_data");
    Path value = Files.write(scratch.resolve("value"), Images.bytes(1, 1020));
    E2fs.debugfs(image, "mkdir d", "ea_set -f " + value + " d user.big", "feature -ea_inode");

    try (MintFileSystem fs = Images.at(image).allowDamaged(true).open()) {
      assertThatThrownBy(() -> Files.createFile(fs.getPath("/d/a")))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("leads to inode");
    }
  }

  @ParameterizedTest
  @CsvSource({"legacy, 1", "half_md4, 2", "tea, 1", "tea, 2"})
  void anIndexThatE2fsckBuiltIsUsedAndGrown(String hash, int flags) throws IOException {
    Path tree = Files.createDirectories(scratch.resolve("tree/d"));
    for (int i = 0; i < 200; i++) {
      Files.createFile(tree.resolve("name-" + i));
    }
    Path image = E2fs.make(scratch.resolve("disk"), "8M", "-t ext4 -d " + tree.getParent());
    E2fs.debugfs(image, "ssv def_hash_version " + hash, "ssv flags " + flags);
    assertThat(Tool.named("e2fsck").run("-fyD", image).status()).isLessThan(2);

    try (MintFileSystem fs = Images.at(image).open()) {
      for (int i = 0; i < 200; i++) {
        Files.move(fs.getPath("/d/name-" + i), fs.getPath("/d/grüße-" + "x".repeat(i)));
      }
    }

    assertThat(E2fs.number(image, "htree d", "Number of entries \\(count\\): (\\d+)"))
        .isGreaterThan(20);
    Images.requireSound(image);
  }
}

package dev.mintfs.ext;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({"ext2, 1M", "ext2, 600M", "ext3, 20M", "ext4, 2M", "ext4, 100M", "ext4, 20G"})
  void choosesWhatMke2fsWould(String type, String size) throws IOException {
    Path ours = Images.format(scratch.resolve("ours"), size, type);
    Path theirs =
        E2fs.make(scratch.resolve("theirs"), size, "-t " + type + " -E lazy_journal_init=1");

    assertThat(shape(ours)).hasSizeGreaterThan(6).isEqualTo(shape(theirs));
    assertThat(E2fs.number(ours, "stats -h", "^Inode count: +(\\d+)"))
        .isCloseTo(E2fs.number(theirs, "stats -h", "^Inode count: +(\\d+)"), withinPercentage(1));
    Images.requireSound(ours);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "128K|ext4|Block count: 128",
        "8193K|ext4|Block count: 8193",
        "8200K|ext3|Block count: 8193",
        "200M|ext4 blockSize=64K|Block size: 65536",
        "40M|ext2 blockSize=2K inodeSize=128|Inode size: 128",
        "40M|ext4 inodes=50000 inodeSize=512|Inode size: 512",
        "10M|ext4 reserved=10|Reserved block count: 1024",
        "10M|ext4 label=größe|volume name: größe",
        "10M|ext4 uuid=01234567-89ab-cdef-0123-456789abcdef features=metadata_csum_seed|UUID: 01234567-89ab-cdef",
        "300M|ext4 features=meta_bg|meta_bg",
        "40M|ext4 features=orphan_file,inline_data,large_dir|Orphan file inode: 12",
        "40M|ext4 features=uninit_bg,^metadata_csum,^flex_bg|uninit_bg",
        "40M|ext2 features=^sparse_super,^filetype,^dir_index|features: ext_attr large_file"
      })
  void takesAnOption(String size, String variant, String shown) throws IOException {
    Path image = Images.format(scratch.resolve("disk"), size, variant);

    assertThat(E2fs.header(image).replaceAll("[ \t]+", " ")).contains(shown);
    Images.requireSound(image);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "20K|ext2|too small",
        "1M|ext3|too small for a journal",
        "4M|ext4 blockSize=4K features=has_journal|too small for a journal",
        "1M|ext4 inodes=100000|100000 inodes",
        "8M|ext4 blockSize=3000|power of two",
        "8M|ext4 uuid=1-2-3-4-5|uuid must look like",
        "8M|ext4 label=seventeen-letters|16 bytes",
        "8M|ext4 features=bigalloc|cannot format with the feature 'bigalloc'",
        "8M|ext2 features=64bit|needs extent",
        "8M|ext4 features=inline_data inodeSize=128|256 bytes"
      })
  void refusesWhatCannotBeMade(String size, String variant, String why) {
    assertThatThrownBy(() -> Images.format(scratch.resolve("disk"), size, variant))
        .hasMessageContaining(why);
    assertThat(scratch).isEmptyDirectory();
  }

  @Test
  void anEmptyTebibyteIsSparse() throws IOException {
    Path image = Images.format(scratch.resolve("disk"), "1T", "ext4");

    assertThat(Long.parseLong(Tool.named("du").run("-m", image).orFail().split("\\s", -1)[0]))
        .isLessThan(32);
    try (MintFileSystem fs = Images.at(image).open()) {
      new Churn(fs, "/work", 1).run(50);
    }
    assertThat(Images.at(image).check()).isEmpty();
    if (Images.LONG) {
      E2fs.requireSilent(image);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ext2", "ext4"})
  void nothingOfTheDrivesPastShows(String type) throws IOException {
    MemoryDisk disk = MemoryDisk.of(Images.bytes(1, 10 << 20));
    try (MintFileSystem fs = Images.as(Images.on(disk), type).create()) {
      new Churn(fs, "/work", 1).run(100);
    }

    Images.requireSound(Files.write(scratch.resolve("disk"), disk.toByteArray()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ext2", "ext3", "ext4", "ext4 blockSize=4K features=inline_data"})
  void aTreeFitsItsOwnSizeAndGivesTheSameBytesTwice(String variant) throws IOException {
    Path tree = Files.createDirectories(scratch.resolve("tree/sub")).getParent();
    for (int i = 0; i < 300; i++) {
      Files.write(tree.resolve("sub/" + "n".repeat(i % 200) + i), Images.bytes(i, i * 61));
    }
    Files.write(tree.resolve("large"), Images.bytes(1, 3 << 20));
    Files.createLink(tree.resolve("hard"), tree.resolve("large"));
    Files.createSymbolicLink(tree.resolve("soft"), Path.of("x".repeat(100)));
    Files.createDirectory(tree.resolve("lost+found"));

    for (String name : List.of("first", "second")) {
      Images.as(MintImage.at(scratch.resolve(name)), variant)
          .from(tree)
          .sourceDateEpoch(Instant.ofEpochSecond(1_700_000_000))
          .format();
    }

    Path image = scratch.resolve("first");
    assertThat(Files.mismatch(image, scratch.resolve("second"))).isEqualTo(-1);
    assertThat(Files.size(image)).isLessThan(16 << 20);
    Images.requireSound(image);
    Path out = Files.createDirectory(scratch.resolve("out"));
    E2fs.debugfs(image, "rdump / " + out);
    Tool.named("diff").run("-r", "--no-dereference", tree, out).orFail();
  }

  @ParameterizedTest
  @CsvSource({"touch $N", "ln -s $N link"})
  void aTreeMayHaveNamesThatAreNotUtf8(String command) throws IOException {
    Path tree = Files.createDirectory(scratch.resolve("tree"));
    Tool.named("sh").run("-c", "cd $0; N=$(printf 'caf\\351'); " + command, tree).orFail();
    Path image = scratch.resolve("disk");

    Images.as(Images.at(image), "ext4").from(tree).format();

    Images.requireSound(image);
    assertThat(Files.readString(image, ISO_8859_1)).contains("café");
  }

  @ParameterizedTest
  @CsvSource({"1M, ext4, 1", "1M, ext4 features=^has_journal, 0", "1M, ext2, 0", "2M, ext4, 0"})
  void warnsOfAJournalThatDoesNotFit(String size, String variant, int count) throws IOException {
    Path image = scratch.resolve("disk");
    List<String> warnings = new ArrayList<>();
    CopyListener listener =
        new CopyListener() {
          @Override
          public void warning(String path, String problem) {
            warnings.add(problem);
          }
        };

    Images.as(Images.at(image), variant).size(Sizes.parse(size)).listener(listener).format();

    assertThat(warnings).hasSize(count).allMatch(warning -> warning.contains("no journal"));
    assertThat(E2fs.header(image).contains("has_journal")).isEqualTo(size.equals("2M"));
  }

  private static List<String> shape(Path image) throws IOException {
    return E2fs.header(image)
        .lines()
        .filter(
            line ->
                line.matches(
                    "(Filesystem features|Inode size|(Block|Reserved block) (count|size)|Reserved GDT blocks|Total journal blocks|Default mount options):.*"))
        .toList();
  }
}

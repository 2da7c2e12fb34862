package dev.mintfs.ext;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Damage that debugfs or a flipped bit has done, and that e2fsck sees too. */
class CheckTest {
  @TempDir Path scratch;
  private Path image;
  private Map<String, String> files;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ext4|setb 7000 5|lost-blocks",
        "ext2|setb 7000 5|lost-blocks",
        "ext4|seti <100>|lost-inodes",
        "ext4|freei /other|unmarked-inodes",
        "ext2|freei /other|unmarked-inodes",
        "ext4|freeb BLOCK|unmarked-blocks",
        "ext4|set_bg 0 free_blocks_count 7;set_bg 0 checksum calc|counts",
        "ext2|set_bg 0 used_dirs_count 77|counts",
        "ext4|set_bg 0 itable_unused 2040;set_bg 0 checksum calc|counts",
        "ext4|ssv free_inodes_count 5|counts",
        "ext3|unlink /d/pieces;sif <INODE> links_count 0;ssv last_orphan INODE|orphans",
        "ext2|unlink /d/pieces;sif <INODE> links_count 0;ssv state 0|orphans",
        "ext4|sif /d/pieces size 5000;ssv last_orphan INODE|orphans"
      })
  void mendsBitmapsCountsAndOrphans(String type, String commands, String kind) throws IOException {
    damage(type, commands);
    Map<String, String> readable = Images.sums(Images.at(image));

    assertThat(Images.kinds(Images.at(image).check())).contains(kind);
    assertThat(Images.at(image).repair()).isNotEmpty().allMatch(Fault::repaired);

    Images.requireSound(image);
    assertThat(Images.sums(Images.at(image))).isEqualTo(readable);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ext4|sif /d/pieces links_count 3|link-count",
        "ext2|sif /d links_count 5|link-count",
        "ext4|sif /d/pieces blocks 2|block-count",
        "ext4|unlink /d/pieces|lost-file",
        "ext4|ln /d /twice|linked-directory",
        "ext4|sif /d/pieces block[0] 0|inode",
        "ext4|sif /d/pieces block[4] 99999999|inode",
        "ext2|sif /d/pieces block[1] BLOCK|inode",
        "ext2|sif /d/pieces block[1] 2|inode",
        "ext4|clri /d/pieces|inode",
        "ext2|zap_block -f /d -o 4 -l 2 -p 3 1|directory",
        "ext2|zap_block -f /d -o 28 -l 1 -p 9 0|directory",
        "ext2|sif /d/pieces size 10;ssv state 0|past-end",
        "ext4 features=^has_journal|zap_block -f /d -o 9 -l 1 -p 65 1;ssv state 0|checksum",
        "ext2|punch /d 1 1|directory",
        "ext4 features=^dir_index|sif /d size 1024;ssv last_orphan 13|past-end",
        "ext4|sif /d/pieces flags 0x80800|inode",
        "ext4|sif /d/pieces flags 0x81000|inode",
        "ext4|sif /d flags 0x40081000|inode",
        "ext4|sif <8> links_count 0|journal",
        "ext4|ssv r_blocks_count 4097|geometry",
        "ext4|ssv want_extra_isize 132|geometry",
        "ext2|ssv min_extra_isize 30|geometry",
        "ext4|ssv state 3|errors"
      })
  void leavesAllElseToE2fsck(String type, String commands, String kind) throws IOException {
    damage(type, commands);

    requireLeftToE2fsck(kind);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "imap /d/pieces|located at block (\\d+)|OFFSET",
        "stat /d/pieces|\\(ETB0\\):(\\d+)|8",
        "stat /d/pieces|File ACL: (\\d+)|1000",
        "bmap /d 0|^(\\d+)|44",
        "bmap /d 1|^(\\d+)|9",
        "stats|^First block: +(\\d+)|1054"
      })
  void findsABadChecksum(String command, String block, String offset) throws IOException {
    make("ext4");
    long within =
        offset.equals("OFFSET")
            ? E2fs.number(image, command, "offset (0x\\w+)") + 8
            : Long.parseLong(offset);
    Images.flip(image, E2fs.number(image, command, block) * 1024 + within, 4);

    requireLeftToE2fsck("checksum");
  }

  @Test
  void aTreeOfExtentsThatACutLeftHalfShortenedIsLowered() throws IOException {
    make("ext4 features=^has_journal,^metadata_csum");
    long leaf = E2fs.number(image, "stat /d/pieces", "\\(ETB0\\):(\\d+)");
    Images.write(image, leaf * 1024 + 2, new byte[] {2});
    E2fs.debugfs(image, "sif /d/pieces size 6000", "ssv state 0");
    Images.write(image, 1024 + 0xC1, "mintfs".getBytes(US_ASCII));

    assertThat(Images.at(image).repair()).isNotEmpty().allMatch(Fault::repaired);

    Images.requireSound(image);
    assertThat(E2fs.debugfs(image, "stat /d/pieces")).doesNotContain("ETB0");
  }

  @Test
  void aWriteDoesNotMakeTheCutOfAnotherSystemOurOwn() throws IOException {
    damage("ext2", "unlink /d/pieces;ssv state 0");
    try (MintFileSystem fs = Images.at(image).open()) {
      Files.createFile(fs.getPath("/added"));
    }

    requireLeftToE2fsck("lost-file");
  }

  @ParameterizedTest
  @CsvSource({"sif /d size 1024, past its size", "punch /d 1 1, block 1 is missing"})
  void aListingThatMissesABlockFails(String command, String problem) throws IOException {
    damage("ext4 features=^dir_index", command);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThatThrownBy(() -> Images.names(fs.getPath("/d"))).hasStackTraceContaining(problem);
    }
  }

  @ParameterizedTest
  @CsvSource({"ext4, 59, 10", "ext2, 100, 2", "ext4, 100, 20", "ext4, 900, 70", "ext4, 100, 500"})
  void aLinkWithAWrongSizeLeadsNowhereElse(String type, int length, int size) throws IOException {
    image = Images.format(scratch.resolve("disk"), "2M", type);
    String target = "x".repeat(length);
    Images.change(image, fs -> Files.createSymbolicLink(fs.getPath("/l"), fs.getPath(target)));
    E2fs.debugfs(image, "sif /l size " + size);

    assertThat(E2fs.remarks(image)).isNotEmpty();
    assertThat(Images.at(image).check()).anyMatch(fault -> fault.problem().endsWith("run e2fsck"));
    try (MintFileSystem fs = Images.at(image).open()) {
      if (size > length) {
        assertThat(Files.readSymbolicLink(fs.getPath("/l"))).hasToString(target);
      } else {
        assertThatThrownBy(() -> Files.readSymbolicLink(fs.getPath("/l")))
            .hasMessageContaining("size of " + size);
      }
    }
  }

  @Test
  void aReaderIsWarnedOfRecordedErrorsAndOfAMissingEnd() throws IOException {
    damage("ext4", "ssv state 3");
    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.warning().orElseThrow()).contains("errors");
    }

    Files.write(image, Images.read(image, 0, 3 << 20).array());
    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.warning().orElseThrow()).contains("3072 of its 8192 blocks");
    }
  }

  @Test
  void aDamagedSuperblockIsReadThroughItsBackup() throws IOException {
    image = Images.format(scratch.resolve("disk"), "20M", "ext4");
    Images.change(image, fs -> Files.writeString(fs.getPath("/file"), "text"));
    Images.flip(image, 1024 + 0x28, 8);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.getPath("/file")).hasContent("text");
      assertThat(fs.readOnlyReason().orElseThrow()).contains("backup in block 8193", "e2fsck");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "ext2, block[0], inode table at (\\d+)",
    "ext2, block[IND], inode bitmap at (\\d+)",
    "ext4, block[5], block bitmap at (\\d+)"
  })
  void aFileThatLeadsIntoTheVolumesTablesIsNotRead(String type, String field, String place)
      throws IOException {
    image = Images.format(scratch.resolve("disk"), "2M", type);
    Images.change(image, fs -> Files.write(fs.getPath("/f"), Images.bytes(1, 20_000)));
    E2fs.debugfs(image, "sif /f " + field + " " + E2fs.number(image, "stats", place));

    assertThat(E2fs.remarks(image)).isNotEmpty();
    try (MintFileSystem fs = Images.at(image).open()) {
      assertThatThrownBy(() -> Files.readAllBytes(fs.getPath("/f")))
          .hasMessageContaining("the volume's tables");
    }
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aBackupIsUsedOnlyIfItIsTheVolumesOwn(boolean own) throws IOException {
    image = E2fs.make(scratch.resolve("disk"), "10M", "-t ext4");
    if (!own) {
      Path other = E2fs.make(scratch.resolve("other"), "10M", "-t ext4");
      Images.write(image, 8193 * 1024, Images.read(other, 8193 * 1024, 1024).array());
    }
    Images.flip(image, 1024 + (own ? 0x68 : 0x78), 8);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.warning().orElseThrow().contains("backup")).isEqualTo(own);
      assertThat(Images.names(fs.getPath("/"))).containsExactly("lost+found");
    }
  }

  private void make(String type) throws IOException {
    image = Images.format(scratch.resolve("disk"), "8M", type);
    Images.change(
        image,
        fs -> {
          Files.write(fs.getPath("/other"), Images.bytes(1, 3000));
          Path pieces = Files.createDirectory(fs.getPath("/d")).resolve("pieces");
          for (int i = 0; i < 8; i++) {
            Images.write(pieces, 4096L * i, Images.bytes(i, 2048));
          }
          fs.extendedAttributes(pieces).set("user.big", new byte[500]);
          for (int i = 0; i < 20; i++) {
            Files.createFile(fs.getPath("/d/" + "n".repeat(100) + i));
          }
          files = Images.sums(fs);
        });
  }

  private void damage(String type, String commands) throws IOException {
    make(type);
    E2fs.debugfs(
        image,
        commands
            .replace("BLOCK", Long.toString(E2fs.blockOf(image, "/other", 0)))
            .replace("INODE", Long.toString(E2fs.number(image, "stat /d/pieces", "Inode: (\\d+)")))
            .split(";", -1));
  }

  private void requireLeftToE2fsck(String kind) throws IOException {
    Path before = Files.copy(image, scratch.resolve("before"));
    assertThat(kind.equals("errors") || !E2fs.remarks(image).isEmpty())
        .as("e2fsck minds it")
        .isTrue();

    assertThat(Images.at(image).repair())
        .noneMatch(Fault::repaired)
        .anyMatch(fault -> fault.kind().equals(kind) && fault.problem().endsWith("run e2fsck"));
    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(Images.md5(Files.readAllBytes(fs.getPath("/other"))))
          .isEqualTo(files.get("./other"));
      // These two harm no write, and finding them takes all inodes.
      if (!Set.of("link-count", "lost-file").contains(kind)) {
        assertThatThrownBy(() -> Files.createFile(fs.getPath("/new")))
            .hasMessageContaining("e2fsck");
      }
    }
    assertThat(Files.mismatch(image, before)).isEqualTo(-1);
  }
}

package dev.mintfs.ext;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Faults that users have met in other implementations. Those of the log are in {@link JournalTest}.
 */
class PitfallsTest {
  @TempDir Path scratch;

  @Test
  void oneFileRenewsEveryChecksum() throws IOException {
    Path image = make("8M", "-t ext4");

    Images.change(image, fs -> Files.write(fs.getPath("/file"), Images.bytes(1, 5000)));
    Images.change(image, fs -> Files.delete(fs.getPath("/file")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t ext2", "-t ext4", "-t ext4 -O ^has_journal"})
  void anIndexOfTwoLevelsStaysValidAsNamesComeAndGo(String options) throws IOException {
    Path image = make("8M", options);
    List<String> names = IntStream.range(0, 700).mapToObj(i -> "n".repeat(200) + i).toList();

    Images.change(image, fs -> createAll(Files.createDirectory(fs.getPath("/d")), names));
    assertThat(E2fs.number(image, "htree d", "Indirect levels: (\\d)")).isEqualTo(1);
    Images.change(
        image,
        fs -> {
          for (String name : names.subList(0, 600)) {
            Files.delete(fs.getPath("/d", name));
          }
          assertThat(Images.names(fs.getPath("/d"))).isEqualTo(names.subList(600, 700));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t ext4", "-t ext4 -O uninit_bg,^metadata_csum,^flex_bg"})
  void groupsThatWereNeverInitialisedAreFilled(String options) throws IOException {
    Path image = make("8M", options + " -g 1024 -N 256 -E lazy_itable_init=1");
    assertThat(groups(image)).contains("INODE_UNINIT", "BLOCK_UNINIT");

    Images.change(
        image,
        fs -> {
          createAll(
              fs.getPath("/"),
              LongStream.range(0, fs.space().freeNodes()).mapToObj(Long::toString).toList());
          assertThatThrownBy(() -> Files.createFile(fs.getPath("/more")))
              .hasMessageContaining("inodes");
          assertThatThrownBy(() -> fill(fs.getPath("/0"))).hasMessageContaining("no space");
          assertThat(fs.space().freeBlocks()).isLessThan(2);
        });

    assertThat(groups(image))
        .doesNotContain("UNINIT")
        .doesNotContainPattern("[1-9]\\d* unused inodes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ext2", "ext4"})
  void theBitsPastTheEndOfAShortLastGroupAreSet(String type) throws IOException {
    Path image = Images.format(scratch.resolve("disk"), "8600K", type + " inodes=32");
    Images.change(
        image,
        fs ->
            createAll(
                fs.getPath("/"), IntStream.range(0, 20).mapToObj(Integer::toString).toList()));

    long blocks = E2fs.number(image, "stats", "Group  1: block bitmap at (\\d+)");
    long inodes = E2fs.number(image, "stats", "Group  1: .*inode bitmap at (\\d+)");
    assertThat(Images.read(image, blocks * 1024 + 51, 1024 - 51).array()).containsOnly(-1);
    assertThat(Images.read(image, inodes * 1024 + 2, 1024 - 2).array()).containsOnly(-1);
  }

  @ParameterizedTest
  @CsvSource({
    "-t ext2 -I 128, 59",
    "-t ext2, 60",
    "-t ext4, 59",
    "-t ext4, 60",
    "-t ext4 -O inline_data, 60"
  })
  void aLinkLiesInItsInodeBelow60BytesEvenWithABlockOfAttributes(String options, int length)
      throws IOException {
    Path image = make("8M", options);
    String target = "\u0001\u0004".repeat(30).substring(0, length);
    long free = E2fs.number(image, "stats", "^Free blocks: +(\\d+)");

    Images.change(
        image,
        fs -> {
          Path link = Files.createSymbolicLink(fs.getPath("/link"), fs.getPath(target));
          fs.extendedAttributes(link, NOFOLLOW_LINKS).set("trusted.big", new byte[500]);
        });
    assertThat(E2fs.debugfs(image, "stat link").contains("Fast link dest")).isEqualTo(length < 60);
    Images.change(
        image,
        fs -> {
          assertThat(fs.readSymbolicLink(fs.getPath("/link"))).isEqualTo(target);
          Files.delete(fs.getPath("/link"));
        });

    assertThat(E2fs.number(image, "stats", "^Free blocks: +(\\d+)")).isEqualTo(free);
  }

  @ParameterizedTest
  @CsvSource({"-t ext4, 1", "-t ext4, 200", "-t ext2, 200", "-t ext4 -O inline_data, 1"})
  void aMovedDirectoryGetsItsNewParent(String options, int names) throws IOException {
    Path image = make("8M", options);
    Images.change(
        image,
        fs -> {
          Files.createDirectory(fs.getPath("/to"));
          createAll(
              Files.createDirectories(fs.getPath("/from/moved")),
              IntStream.range(0, names).mapToObj(Integer::toString).toList());
        });

    Images.change(image, fs -> Files.move(fs.getPath("/from/moved"), fs.getPath("/to/moved")));

    assertThat(E2fs.number(image, "stat to/moved/..", "Inode: (\\d+)"))
        .isEqualTo(E2fs.number(image, "stat to", "Inode: (\\d+)"));
    assertThat(E2fs.number(image, "stat from", "Links: (\\d+)")).isEqualTo(2);
    assertThat(E2fs.number(image, "stat to", "Links: (\\d+)")).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t ext2", "-t ext4"})
  void aDeletionIn1970IsNoLinkOfTheOrphanList(String options) throws IOException {
    Path image = make("8M", options + " -N 2048");

    try (MintFileSystem fs = Images.at(image).sourceDateEpoch(Instant.ofEpochSecond(5)).open()) {
      Files.delete(Files.createFile(fs.getPath("/file")));
    }

    assertThat(E2fs.number(image, "stat <12>", "dtime: (0x\\w+)")).isGreaterThanOrEqualTo(2048);
    Images.requireSound(image);
  }

  @Test
  void holesAndUnwrittenExtentsReadAsZerosAndCanBeWritten() throws IOException {
    Path image = make("8M", "-t ext4");
    E2fs.debugfs(image, "write /dev/null f", "fallocate f 10 29", "sif f size 40960");
    Images.write(image, E2fs.blockOf(image, "f", 10) * 1024, Images.bytes(1, 20 << 10));
    byte[] expected = new byte[40960];

    Images.change(
        image,
        fs -> {
          assertThat(fs.getPath("/f")).hasBinaryContent(expected);
          for (int at : new int[] {20_000, 10_240, 30_719, 5}) {
            Images.write(fs.getPath("/f"), at, new byte[] {7});
            expected[at] = 7;
          }
          assertThat(fs.getPath("/f")).hasBinaryContent(expected);
        });
  }

  @Test
  void anExtentOf32768BlocksIsData() throws IOException {
    Path image =
        make("64M", "-t ext4 -O sparse_super2,^resize_inode,^has_journal -E num_backup_sb=0");
    byte[] bytes = Images.bytes(1, 33 << 20);

    Images.change(image, fs -> Files.write(fs.getPath("/f"), bytes));

    assertThat(E2fs.debugfs(image, "stat f")).contains("(0-32767)");
    Images.change(
        image,
        fs ->
            assertThat(Arrays.mismatch(Files.readAllBytes(fs.getPath("/f")), bytes)).isEqualTo(-1));
  }

  @Test
  void theSearchPassesAGroupWhoseDescriptorClaimsTooMuch() throws IOException {
    Path image = make("4M", "-t ext2 -g 1024 -O ^resize_inode");
    E2fs.debugfs(image, "setb 1025 1024");

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThatThrownBy(() -> fill(fs.getPath("/f"))).hasMessageContaining("fewer free bits");
      assertThat(Files.size(fs.getPath("/f"))).isBetween(2L << 20, 3L << 20);
    }

    Images.at(image).repair();
    Images.requireSound(image);
  }

  @Test
  void aGroupTooLargeForItsBitmapIsRefused() throws IOException {
    Path image = make("4M", "-t ext2");
    E2fs.debugfs(image, "ssv blocks_per_group 8200", "ssv clusters_per_group 8200");

    assertThatThrownBy(Images.at(image)::open).hasMessageContaining("a group's size is 8200");
  }

  private Path make(String size, String options) throws IOException {
    return E2fs.make(scratch.resolve("disk"), size, options);
  }

  private static String groups(Path image) throws IOException {
    return Tool.named("dumpe2fs").run(image).orFail();
  }

  private static void createAll(Path directory, List<String> names) throws IOException {
    for (String name : names) {
      Files.createFile(directory.resolve(name));
    }
  }

  private static void fill(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE, CREATE)) {
      while (channel.size() < 1 << 30) {
        channel.write(ByteBuffer.allocate(1024));
      }
    }
  }
}

package dev.mintfs.ext;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs that debugfs has written. They go to the blocks of a file, where each replay shows. */
class JournalTest {
  private static final int BLOCK = 1024;
  private static final int BLOCKS = 150;

  @TempDir Path scratch;
  private Path image;
  private final byte[] expected = Images.bytes(0, BLOCKS * BLOCK);

  /** The blocks of the file. */
  private List<String> places;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-t ext3|jo",
        "-t ext4|jo -c -v 2",
        "-t ext4|jo -c -v 3",
        "-t ext4 -O ^64bit|jo -c -v 3"
      })
  void aLogWithRevokesAndSeveralDescriptorsIsReplayed(String options, String open)
      throws IOException {
    make(options);
    byte[] before = expected.clone();
    String all = log(1, 0, BLOCKS);
    System.arraycopy(before, 5 * BLOCK, expected, 5 * BLOCK, BLOCK);
    String revoke = "jw -r " + places.get(5) + "," + places.get(6);
    String uncommitted = "jw -c -b " + places.get(9) + " /dev/zero";
    E2fs.debugfs(image, open, all, revoke, log(2, 6, 1), uncommitted, "jc");

    requireReplayedByReadingWritingAndRepairing();
  }

  @Test
  void aLogWithTheOldestChecksumsIsReplayed() throws IOException {
    make("-t ext3");
    E2fs.debugfs(image, "jo -c", log(1, 0, BLOCKS), log(2, 6, 1), "jc");

    requireReplayedByReadingWritingAndRepairing();
  }

  @Test
  void aFragmentedJournalIsReplayedAndItsSuperblockIsReadAfresh() throws IOException {
    make("-t ext4 -O ^has_journal");
    Images.change(
        image,
        fs -> {
          for (int i = 0; i < 760; i++) {
            Files.write(fs.getPath("/" + i), new byte[(i % 2 == 0 ? 7 : 2) * BLOCK]);
          }
          for (int i = 0; i < 760; i += 2) {
            Files.delete(fs.getPath("/" + i));
          }
        });
    Tool.named("tune2fs").run("-J", "size=1", image).orFail();
    assertThat(E2fs.debugfs(image, "ex <8>").lines()).hasSizeGreaterThan(100);
    Path relabelled = Files.copy(image, scratch.resolve("relabelled"));
    E2fs.debugfs(relabelled, "ssv volume_name logged");
    Path superblock =
        Files.write(scratch.resolve("superblock"), Images.read(relabelled, BLOCK, BLOCK).array());
    E2fs.debugfs(image, "jo -c -v 3", log(1, 0, BLOCKS), "jw -b 1 " + superblock, "jc");

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.label()).isEqualTo("logged");
    }
    requireReplayedByReadingWritingAndRepairing();
    assertThat(E2fs.header(image)).containsPattern("volume name: +logged");
  }

  @Test
  void theLogAndItsSequenceNumbersWrapAround() throws IOException {
    make("-t ext2 -j");
    E2fs.debugfs(image, "jo", "jc");
    Images.write(image, place(0) + 0x18, ByteBuffer.allocate(4).putInt(-1).array());
    E2fs.debugfs(image, "jo", log(1, 0, 4), log(2, 2, 4), "jc");
    List<byte[]> blocks = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      blocks.add(Images.read(image, place(1 + i), BLOCK).array());
      Images.write(image, place(1 + i), new byte[BLOCK]);
    }
    for (int i = 0; i < 12; i++) {
      Images.write(image, place(1 + (1020 + i) % 1023), blocks.get(i));
    }
    Images.write(image, place(0) + 0x1C, ByteBuffer.allocate(4).putInt(1021).array());

    requireReplayedByReadingWritingAndRepairing();
  }

  @Test
  void aDamagedLogIsReadUpToTheDamageAndLeftToE2fsck() throws IOException {
    make("-t ext4");
    String sound = log(1, 0, 1);
    byte[] afterFirst = expected.clone();
    E2fs.debugfs(image, "jo -c -v 3", sound, log(2, 1, 1), log(3, 2, 1), "jc");
    Images.flip(image, place(6) + 0x10, 1);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.getPath("/f")).hasBinaryContent(afterFirst);
      assertThat(fs.warning().orElseThrow()).contains("bad checksum");
      assertThat(fs.readOnlyReason().orElseThrow()).contains("e2fsck");
    }
  }

  @ParameterizedTest
  @CsvSource({"16, true", "600, false"})
  void aLastCommitIsDamagedUnlessACutExplainsItsChecksum(int offset, boolean damaged)
      throws IOException {
    make("-t ext4");
    byte[] before = expected.clone();
    E2fs.debugfs(image, "jo -c -v 3", log(1, 0, 1), "jc");
    Images.flip(image, place(3) + offset, 1);

    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.getPath("/f")).hasBinaryContent(before);
      assertThat(fs.warning().isPresent()).isEqualTo(damaged);
      assertThat(fs.readOnlyReason().isPresent()).isEqualTo(damaged);
    }
  }

  @Test
  void transactionsOfAnOldLogNeverComeBack() throws IOException {
    make("-t ext4");
    List<String> commands = new ArrayList<>(List.of("jo -c -v 3"));
    for (int i = 0; i < 40; i++) {
      commands.add(log(i, 0, 1));
    }
    commands.add("jc");
    E2fs.debugfs(image, commands.toArray(String[]::new));
    Arrays.fill(expected, 0, BLOCK, (byte) 9);
    Images.change(image, fs -> Files.write(fs.getPath("/f"), expected, WRITE));
    long sequence = E2fs.number(image, "logdump", "transaction (\\d+)");
    assertThat(sequence).isGreaterThan(41);

    Path crashed = scratch.resolve("crashed");
    MemoryDisk disk = MemoryDisk.of(Files.readAllBytes(image));
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.createDirectory(fs.getPath("/new"));
      fs.sync();
      Files.write(crashed, disk.toByteArray());
    }

    assertThat(E2fs.number(crashed, "logdump", "transaction (\\d+)"))
        .isGreaterThanOrEqualTo(sequence);
    image = crashed;
    requireReplayedByReadingWritingAndRepairing();
  }

  @Test
  void aLogThatTheSuperblockDoesNotAnnounceGetsAWarning() throws IOException {
    make("-t ext4");
    E2fs.debugfs(image, "jo", log(1, 0, 1), "jc", "feature -needs_recovery");

    assertThat(E2fs.remarks(image)).anyMatch(line -> line.contains("journal has data"));
    assertThat(Images.kinds(Images.at(image).check())).containsExactly("journal");
    try (MintFileSystem fs = Images.at(image).open()) {
      assertThat(fs.warning().orElseThrow()).contains("may be missing", "has a log");
      assertThat(fs.readOnlyReason().orElseThrow()).contains("e2fsck");
    }
  }

  @Test
  void manyOperationsShareATransaction() throws IOException {
    make("-t ext4");
    long before = E2fs.number(image, "logdump", "transaction (\\d+)");

    Images.change(
        image,
        fs -> {
          for (int i = 0; i < 300; i++) {
            Files.write(fs.getPath("/" + i), new byte[100]);
          }
        });

    assertThat(E2fs.number(image, "logdump", "transaction (\\d+)"))
        .isBetween(before + 1, before + 3);
  }

  private void make(String options) throws IOException {
    image = E2fs.make(scratch.resolve("disk"), "4M", options);
    Images.change(image, fs -> Files.write(fs.getPath("/f"), expected));
    String[] commands =
        IntStream.range(0, BLOCKS).mapToObj(i -> "bmap f " + i).toArray(String[]::new);
    places = E2fs.debugfs(image, commands).lines().filter(line -> line.matches("\\d+")).toList();
  }

  /** Returns the command that logs new contents for some blocks. The fourth needs escaping. */
  private String log(int seed, int index, int count) throws IOException {
    byte[] bytes = Images.bytes(100 + seed, count * BLOCK);
    if (count > 3) {
      ByteBuffer.wrap(bytes).putInt(3 * BLOCK, 0xC03B3998);
    }
    System.arraycopy(bytes, 0, expected, index * BLOCK, bytes.length);
    return "jw -b "
        + String.join(",", places.subList(index, index + count))
        + " "
        + Files.write(scratch.resolve("log" + seed), bytes);
  }

  private long place(int index) throws IOException {
    return E2fs.blockOf(image, "<8>", index) * BLOCK;
  }

  /** The reference is e2fsck's own replay. */
  private void requireReplayedByReadingWritingAndRepairing() throws IOException {
    assertThat(E2fs.header(image)).contains("needs_recovery");
    Path byE2fsck = Files.copy(image, scratch.resolve("e2fsck"));
    Path repaired = Files.copy(image, scratch.resolve("repaired"));
    E2fs.replay(byE2fsck);

    requireContents(byE2fsck);
    requireContents(image);
    assertThat(Files.mismatch(image, repaired)).as("reading writes nothing").isEqualTo(-1);
    assertThat(Images.at(repaired).repair()).isNotEmpty().allMatch(Fault::repaired);
    Images.requireSound(repaired);
    requireContents(repaired);
    Images.change(image, fs -> Files.createFile(fs.getPath("/after")));
    requireContents(image);
  }

  private void requireContents(Path volume) throws IOException {
    try (MintFileSystem fs = Images.at(volume).open()) {
      assertThat(Arrays.mismatch(Files.readAllBytes(fs.getPath("/f")), expected))
          .as("first wrong byte in " + volume)
          .isEqualTo(-1);
    }
  }
}

package dev.mintfs.ext;

import static dev.mintfs.ext.HandLog.FREE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.journal.LogWriter;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.RecordingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Transactions of any size, into the blocks from {@link HandLog#FREE} on. */
class LogWriterTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_700_000_000, 5);

  @TempDir Path scratch;
  private VolumeIo io;
  private LogWriter writer;

  private void start(Disk disk) throws IOException {
    Opening opened = HandLog.open(disk);
    io = opened.volume.io;
    writer = new LogWriter(opened.volume.journal());
  }

  /** Commits as the driver does, and only then gives the cache the blocks. */
  private void commit(int round, long count) throws IOException {
    for (long block = FREE; block < FREE + count; block++) {
      io.write(block, HandLog.contents(round, block), WriteOrder.DATA);
    }
    io.draft.keep();
    writer.commit(io.draft.sorted(), NOW);
    io.draft.publish();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "^metadata_csum,^64bit",
        "^metadata_csum,64bit",
        "metadata_csum,^64bit",
        "metadata_csum,64bit"
      })
  void e2fsckReplaysTheLargestTransaction(String features) throws IOException {
    Path image = E2fs.make(scratch.resolve("disk"), "4M", "-t ext4 -b 1024 -O " + features);
    MemoryDisk disk = MemoryDisk.of(Files.readAllBytes(image));
    start(disk);
    commit(0, 1);
    long count = writer.capacity();
    for (long block = FREE; block < FREE + count; block++) {
      io.write(block, HandLog.contents(1, block), WriteOrder.DATA);
    }
    io.draft.keep();
    writer.commit(io.draft.sorted(), NOW);
    Files.write(image, disk.toByteArray());

    String header = E2fs.header(image).replaceAll("(?m)^Filesystem.*", "");
    assertThat(header.contains("journal_64bit")).isEqualTo(!features.contains("^64bit"));
    assertThat(header.contains("journal_checksum_v3")).isEqualTo(!features.contains("^meta"));
    assertThat(E2fs.number(image, "logdump", "commit block\\) at block (\\d+)"))
        .as("the journal is full")
        .isEqualTo(HandLog.LENGTH - 1);
    E2fs.replay(image);
    E2fs.requireSilent(image);
    MemoryDisk replayed = MemoryDisk.of(Files.readAllBytes(image));
    for (long block = FREE; block < FREE + count; block++) {
      assertThat(HandLog.block(replayed, block)).isEqualTo(HandLog.contents(1, block));
    }
  }

  /** The sizes have the log go behind the last one, before it, and wait until that is gone. */
  @ParameterizedTest
  @ValueSource(strings = {"3 3 2 4 4 1", "600 500 3"})
  void aCutLeavesTheLastTransactionThatReturnedOrAllOfTheNext(String sizes) throws IOException {
    int[] counts = Arrays.stream(sizes.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    PowerCutDisk disk = new PowerCutDisk(HandLog.blank());
    start(disk);
    List<Integer> returned = new ArrayList<>();
    List<List<ByteBuffer>> states = new ArrayList<>(List.of(state(disk)));
    for (int round = 0; round < counts.length; round++) {
      commit(round, counts[round]);
      returned.add(disk.writes());
      List<ByteBuffer> state = new ArrayList<>(states.get(round));
      for (int i = 0; i < Math.min(state.size(), counts[round]); i++) {
        state.set(i, HandLog.contents(round, FREE + i));
      }
      states.add(state);
    }
    writer.empty();

    for (int cut = 0; cut < 4 * disk.writes(); cut++) {
      int write = 1 + cut / 4;
      int done = (int) returned.stream().filter(writes -> writes < write).count();
      assertThat(states.indexOf(state(disk.afterCut(write, cut))))
          .as("transactions after a cut in write " + write)
          .isBetween(done, done + 1);
    }
    assertThat(HandLog.open(disk).volume.journal().isEmpty()).isTrue();
    assertThat(states.indexOf(state(disk))).isEqualTo(counts.length);
  }

  @Test
  void smallTransactionsTakeTwoFlushesEachAndKeepToTheJournalsStart() throws IOException {
    HandLog log = new HandLog(0);
    RecordingDisk disk = new RecordingDisk(log.disk);
    start(disk);
    for (int round = 0; round < 10; round++) {
      commit(round, 2);
    }

    assertThat(disk.count(RecordingDisk.Kind.FLUSH)).isLessThanOrEqualTo(20);
    assertThat(log.read(9)).as("behind two transactions").isEqualTo(ByteBuffer.allocate(1024));
  }

  @Test
  void eachTransactionHasAHigherNumberThanAnyThatTheLogMayHold() throws IOException {
    HandLog log = new HandLog(0);
    start(log.disk);
    int last = log.read(0).getInt(0x18);
    for (int round = 0; round < 3; round++) {
      commit(round, 1);

      assertThat(log.read(0).getInt(0x18)).isGreaterThan(last);
      last = log.read(0).getInt(0x18);
    }
  }

  @Test
  void aNewJournalHasTheHeaderThatMke2fsWrites() throws IOException {
    HandLog log = new HandLog(0);

    assertThat(Journal.newHeader(HandLog.open(log.disk).volume.io, HandLog.LENGTH))
        .isEqualTo(log.read(0));
  }

  /** Returns the first four blocks as a mount finds them. */
  private static List<ByteBuffer> state(Disk disk) throws IOException {
    Opening opened = HandLog.open(disk);
    assertThat(opened.journalDoubt).isNull();
    List<ByteBuffer> blocks = new ArrayList<>();
    for (long block = FREE; block < FREE + 4; block++) {
      blocks.add(opened.volume.io.copy(block));
    }
    return blocks;
  }
}

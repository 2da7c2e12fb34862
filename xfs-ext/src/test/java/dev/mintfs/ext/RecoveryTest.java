package dev.mintfs.ext;

import static dev.mintfs.ext.HandLog.ASYNC;
import static dev.mintfs.ext.HandLog.BLOCK;
import static dev.mintfs.ext.HandLog.FAST;
import static dev.mintfs.ext.HandLog.FREE;
import static dev.mintfs.ext.HandLog.OLD_SUMS;
import static dev.mintfs.ext.HandLog.V2;
import static dev.mintfs.ext.HandLog.V3;
import static dev.mintfs.ext.HandLog.WIDE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.hdi.PowerCutDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logs that no tool writes on request: full to the byte, damaged, or with fast commits. */
class RecoveryTest {
  private static final long A = FREE;
  private static final long B = FREE + 1;
  private static final long C = FREE + 2;

  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(ints = {0, WIDE, V2, V2 | WIDE, V3, V3 | WIDE | ASYNC, OLD_SUMS, OLD_SUMS | ASYNC})
  void theLastCommittedCopyCountsUnlessItIsRevokedAsInE2fsck(int features) throws IOException {
    HandLog log = new HandLog(features);
    log.log(A, B).log(C, 4095).commit();
    log.revoke(A, B, C + 1).log(C + 1).commit();
    log.log(B).commit();
    log.revoke(C).log(A);
    Opening opened = log.open();
    Path image = Files.write(scratch.resolve("disk"), log.disk.toByteArray());
    E2fs.replay(image);

    expect(opened, Map.of(B, 9, C, 7, 4095L, 7), null);
    assertThat(opened.recovery.transactions()).isEqualTo(3);
    opened.recovery.replay(opened.volume.io);
    for (long block : new long[] {A, B, C, C + 1, 4095}) {
      assertThat(HandLog.block(log.disk, block))
          .isEqualTo(Images.read(image, block * BLOCK, BLOCK));
    }
    assertThat(opened.volume.io.logged()).isNull();
    assertThat(log.read(0).getInt(0x1C)).as("the log's start").isZero();
    assertThat(log.read(0).getInt(0x18)).as("no number in the log is used again").isGreaterThan(10);
  }

  @Test
  void aReplayThatIsCutOffCanBeRepeated() throws IOException {
    HandLog log = new HandLog(V3).log(A, A + 100, A + 200).commit();
    log.open();
    PowerCutDisk disk = new PowerCutDisk(log.disk);
    Opening opened = HandLog.open(disk);
    opened.recovery.replay(opened.volume.io);

    for (int cut = 0; cut < 10 * disk.writes(); cut++) {
      Opening again = HandLog.open(disk.afterCut(1 + cut / 10, cut));
      for (long block = A; block <= A + 200; block += 100) {
        assertThat(again.volume.io.read(block)).isEqualTo(HandLog.contents(7, block));
      }
    }
  }

  @Test
  void aLoggedSuperblockKeepsTheFlagThatAnnouncesTheLog() throws IOException {
    HandLog log = new HandLog(0).log(1).commit();
    log.write(2, HandLog.block(HandLog.blank(), 1).put(0x78, (byte) 'L'));
    Opening opened = log.open();

    opened.recovery.replay(opened.volume.io);

    assertThat(HandLog.block(log.disk, 1).get(0x78)).isEqualTo((byte) 'L');
    assertThat(HandLog.block(log.disk, 1).get(0x60) & 4).isEqualTo(4);
  }

  @Test
  void descriptorsAndRevokesMayFillTheirBlocks() throws IOException {
    HandLog log = new HandLog(WIDE).log(LongStream.range(A, A + 83).toArray()).commit();
    log.revoke(LongStream.range(A - 44, A + 82).toArray()).commit();

    expect(log.open(), Map.of(A + 82, 7), null);
  }

  @Test
  void theLogGoesOnAtItsFirstBlockAfterItsLast() throws IOException {
    HandLog log = new HandLog(V3);
    log.at = HandLog.LENGTH - 2;
    log.header.putInt(0x1C, log.at);
    log.log(A).at = 1;

    expect(log.commit().log(B).commit().open(), Map.of(A, 7, B, 8), null);
  }

  @Test
  void aLogWithoutAnyCommitEndsAfterOneRound() throws IOException {
    HandLog log = new HandLog(0);
    while (log.at < HandLog.LENGTH) {
      log.revoke(A);
    }

    expect(log.open(), Map.of(), null);
  }

  /** The second of three transactions has its descriptor at 4, copies at 5 and 6, commit at 7. */
  @ParameterizedTest
  @CsvSource({
    "16,  4, 900, transaction 8 has a bad checksum",
    "16,  7, 900, transaction 8 has a bad checksum",
    "20,  5, 900, transaction 8 has a bad checksum",
    "256, 6, 900, transaction 8 has a bad checksum",
    "256, 7,  16, transaction 8 has a bad checksum"
  })
  void nothingCountsFromADamagedTransactionOn(int features, int index, int offset, String damage)
      throws IOException {
    HandLog log = new HandLog(features).log(A).commit().log(B, C).commit().log(A).commit();

    expect(log.spoil(index, offset).open(), Map.of(A, 7), damage);
  }

  @ParameterizedTest
  @CsvSource({"20, 5,", "260, 5,", "16, 6,", "16, 4, a block of transaction 8 is corrupt"})
  void aLastTransactionIsDamagedUnlessACutCanLeaveItSo(int features, int index, String damage)
      throws IOException {
    HandLog log = new HandLog(features).log(A).commit().log(B).commit();

    expect(log.spoil(index, 900).open(), Map.of(A, 7), damage);
  }

  @Test
  void noCutExplainsDamageInTheFirstSectorOfACommit() throws IOException {
    HandLog log = new HandLog(V3).log(A).commit().spoil(3, 100);

    expect(log.open(), Map.of(), "transaction 7 has a bad checksum");
  }

  @ParameterizedTest
  @ValueSource(ints = {V2, V3})
  void aDamagedCopyIsLeftOutAlone(int features) throws IOException {
    HandLog log = new HandLog(features).log(A, B).commit().spoil(2, 900);

    expect(log.open(), Map.of(B, 7), "its copy of block 2500 has a bad checksum");
  }

  @ParameterizedTest
  @ValueSource(longs = {4096, (1L << 32) + A, -1})
  void aBlockBeyondTheDriveIsLeftOut(long block) throws IOException {
    HandLog log = new HandLog(V3 | WIDE).log(block, 0, B).commit();

    String damage = "it has block " + Long.toUnsignedString(block) + ", beyond the drive";
    expect(log.open(), Map.of(0L, 7, B, 7), damage);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, BLOCK + 1})
  void aListOfRevokesEndsWithinItsBlock(int length) throws IOException {
    HandLog log = new HandLog(0).revoke(A).log(A).commit();
    log.write(1, log.read(1).putInt(12, length));

    expect(log.open(), Map.of(A, 7), "a list of revoked blocks is too long");
  }

  @ParameterizedTest
  @CsvSource({
    "0x00,    0, its header is missing",
    "0x04,    5, its header is missing",
    "0x0C, 2048, impossible",
    "0x10, 1025, impossible",
    "0x10,  512, impossible",
    "0x10,  513,",
    "0x14,    0, impossible",
    "0x14,    2, impossible",
    "0x1C, 1024, impossible",
    "0x1C, 1023,",
    "0x28,   64, unknown feature",
    "0x2C,    1, unknown feature"
  })
  void aHeaderMustMakeSense(int field, int value, String problem) throws IOException {
    HandLog log = new HandLog(0);
    log.header.putInt(field, value);

    if (problem == null) {
      expect(log.open(), Map.of(), null);
    } else {
      assertThat(log.open().journalDoubt).contains("cannot be replayed", problem);
    }
  }

  @Test
  void aHeaderMustMatchItsChecksum() throws IOException {
    HandLog log = new HandLog(V3);
    log.open();

    assertThat(HandLog.open(log.spoil(0, 0x1B).disk).journalDoubt).contains("bad checksum");
  }

  @Test
  void aHeaderOfVersionOneHasNoFeatures() throws IOException {
    HandLog log = new HandLog(0).log(A).commit();
    log.header.putInt(4, 3).putInt(0x28, -1);

    expect(log.open(), Map.of(A, 7), null);
  }

  @Test
  void anErrorNumberInTheHeaderMeansThatLinuxGaveUp() throws IOException {
    HandLog log = new HandLog(0);
    assertThat(log.open().volume.journal().wasAborted()).isFalse();

    log.header.putInt(0x20, -5);
    assertThat(log.open().volume.journal().wasAborted()).isTrue();
  }

  /**
   * A record is written as tag:number. Tags 1 to 6 change an inode, 7 pads, and 9 and 8 are the
   * head and a tail of a transaction. The log ends with transaction 7.
   */
  @ParameterizedTest
  @CsvSource({
    "  0, 9:8 1:12 6:13 7:14 8:8,          12 13",
    "100, 9:8 6:12 8:8 3:13 8:8 6:14,      12 13",
    "  3, 9:8 6:12 8:8 6:13 8:8 6:14 8:8,  12 13",
    "  0, 9:8 6:12 8:8 6:13 8:7,           12",
    "  0, 9:8 6:12 8:8 10:0 6:13 8:8,      12",
    "  0, 9:8 0:0 6:12 8:8,                ''",
    "  0, 9:7 6:12 8:8,                    ''",
    "  0, 6:12 8:8,                        ''"
  })
  void fastCommitsCountUpToTheirLastTail(int blocks, String records, String inodes)
      throws IOException {
    HandLog log = new HandLog(FAST).log(A).commit();
    log.header.putInt(0x54, blocks);
    int index = HandLog.LENGTH - (blocks == 0 ? 256 : blocks) + 1;
    ByteBuffer block = ByteBuffer.allocate(BLOCK).order(ByteOrder.LITTLE_ENDIAN);
    for (String record : records.split(" ", -1)) {
      int tag = Integer.parseInt(record.split(":", -1)[0]);
      int number = Integer.parseInt(record.split(":", -1)[1]);
      // A tail takes the rest of its block, and a head has features before its number.
      block.putChar((char) tag).putChar((char) (tag == 8 ? block.remaining() - 2 : 8));
      block.putLong(tag == 9 ? (long) number << 32 : number);
      if (index < HandLog.LENGTH) {
        log.write(index, block);
      }
      if (tag == 8) {
        index++;
        block.clear().put(0, new byte[BLOCK]);
      }
    }

    Opening opened = log.open();

    assertThat(opened.recovery.fastCommitted().stream().sorted().map(String::valueOf))
        .containsExactly(inodes.isEmpty() ? new String[0] : inodes.split(" ", -1));
    String doubt = "mintfs does not replay its fast commits (feature fast_commit)";
    expect(opened, Map.of(A, 7), inodes.isEmpty() ? null : doubt);
  }

  /** Takes the blocks that are to be replayed, each with the transaction that it comes from. */
  private static void expect(Opening opened, Map<Long, Integer> blocks, String doubt)
      throws IOException {
    assertThat(opened.journalDoubt).isEqualTo(doubt);
    assertThat(opened.recovery.logged().blocks())
        .containsExactly(blocks.keySet().stream().mapToLong(block -> block).sorted().toArray());
    for (Map.Entry<Long, Integer> block : blocks.entrySet()) {
      assertThat(opened.volume.io.read(block.getKey()))
          .isEqualTo(HandLog.contents(block.getValue(), block.getKey()));
    }
  }
}

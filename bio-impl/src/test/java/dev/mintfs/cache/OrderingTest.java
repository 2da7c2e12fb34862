package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OrderingTest extends CacheFixture {
  private List<String> writes() {
    return device.takeLog().stream().filter(transfer -> !transfer.startsWith("R")).toList();
  }

  @Test
  void ranksAreWrittenInTurnWithAFlushBetween() throws IOException {
    modify(30, 1, 0);
    modify(20, 1, 1);
    modify(10, 1, 2);
    modify(31, 1, 0);
    modify(21, 1, 1);
    modify(10, 2, 2);
    bio.syncDrv(di);
    assertThat(writes()).containsExactly("W30+2", "F", "W20+2", "F", "W10+1", "F");
  }

  @Test
  void aUnitInTwoStepsIsWrittenInBothStates() throws IOException {
    List<Integer> written = new ArrayList<>();
    device.onWrite = (sector, buffer) -> written.add((int) buffer.get(0));
    modify(10, 1, 1);
    modify(20, 2, 2);
    modify(10, 3, 3);
    bio.syncDrv(di);
    assertThat(written).containsExactly(1, 2, 3);
  }

  @Test
  void writingOneUnitWritesWhatItDependsOn() throws IOException {
    modify(30, 1, 0);
    modify(5, 1, 3);
    bio.write(modify(10, 1, 2));
    assertThat(writes()).containsExactly("W30+1", "F", "W10+1");
  }

  @Test
  void aDirectWriteIsFlushedBeforeWhatDependsOnIt() throws IOException {
    bio.lWrite(di, 100, 128, 512, filled(65536, 1));
    modify(10, 1, 1);
    bio.runLazyWriter();
    assertThat(writes()).containsExactly("W100+128", "F", "W10+1");
  }

  @Test
  void nothingOvertakesAChangeThatCannotBeWritten() throws IOException {
    modify(30, 99, 0);
    modify(10, 99, 1);
    device.onWrite =
        (sector, buffer) -> {
          if (sector == 30) {
            throw new IOException("bad sector");
          }
        };
    assertFails(ErrorCode.EWRITE, () -> bio.syncDrv(di));
    assertThat(device.firstByteOf(10)).isEqualTo(10);
  }

  @Test
  void aUnitThatAnEarlierStateMayPointToIsNotRemoved() throws IOException {
    modify(30, 99, 0);
    modify(10, 30, 1);
    modify(10, 0, 2);
    bio.remove(bio.read(di, 30, 512));
    bio.syncDrv(di);
    assertThat(writes()).startsWith("W30+1", "F", "W10+1");
  }

  @Test
  void aRankOutOfRangeIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> modify(1, 0, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> modify(1, 0, Bio.MAX_RANK + 1));
  }

  /**
   * Stamps each change with its number, and has the device check on every write that all earlier
   * changes of lower ranks were flushed.
   */
  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "3, true", "4, true"})
  void theOrderHoldsOnEveryPathThatWrites(long seed, boolean background) throws IOException {
    int sectors = 40;
    int changes = 4000;
    open(builder -> builder.budget(12 << 10).backgroundWriteBack(background));
    Random random = new Random(seed);
    int[] sectorOf = random.ints(changes + 1, 0, sectors).toArray();
    int[] rankOf = random.ints(changes + 1, 0, 4).toArray();
    int[] written = new int[sectors];
    int[] flushed = new int[sectors];
    List<String> violations = new ArrayList<>();
    Random faults = new Random(seed);
    AtomicBoolean failing = new AtomicBoolean(true);
    bio.lWrite(di, 0, sectors, 512, filled(sectors * 512, 0));
    device.onFlush = (none, empty) -> System.arraycopy(written, 0, flushed, 0, sectors);
    device.onWrite =
        (first, buffer) -> {
          if (failing.get() && faults.nextInt(100) == 0) {
            throw new IOException("a passing fault");
          }
          for (int i = 0; i < buffer.remaining() / 512; i++) {
            int sector = (int) first + i;
            int stamp = buffer.getInt(i * 512);
            for (int change = written[sector] + 1; change <= stamp; change++) {
              for (int earlier = 1; sectorOf[change] == sector && earlier < change; earlier++) {
                if (rankOf[earlier] < rankOf[change]
                    && sectorOf[earlier] != sector
                    && flushed[sectorOf[earlier]] < earlier) {
                  violations.add(change + " overtook " + earlier);
                }
              }
            }
            if (stamp < written[sector]) {
              violations.add("sector " + sector + " went back to " + stamp);
            }
            written[sector] = stamp;
          }
        };
    for (int change = 1; change <= changes; ) {
      try {
        Unit unit = bio.read(di, sectorOf[change], 512);
        unit.data().putInt(0, change);
        bio.markModified(unit, rankOf[change++]);
        switch (random.nextInt(60)) {
          case 0 -> bio.syncDrv(di);
          case 1 -> bio.runLazyWriter();
          case 2 -> bio.write(unit);
          default -> {}
        }
      } catch (MintException e) {
        assertThat(e).hasMessageContaining("a passing fault");
      }
    }
    failing.set(false);
    try {
      bio.close();
    } catch (MintException e) {
      bio.close();
    }
    assertThat(violations).isEmpty();
    assertThat(flushed[sectorOf[changes]]).isEqualTo(changes);
  }
}

package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BitmapTest {
  private final CachedDrive drive = new CachedDrive();

  @ParameterizedTest
  @CsvSource({"0, 1000, 200", "1, 20000, 8192", "2, 129, 64"})
  void handsOutOnlyWhatABitSetHasFreeAndNothingReleasedBeforeABarrier(
      int first, int end, int groupSize) throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, first, end, groupSize);
    BitSet used = new BitSet();
    BitSet referenced = new BitSet();
    long barriers = 0;
    Random random = new Random(end);
    for (int i = 0; i < 3000; i++) {
      int wanted = 1 + random.nextInt(end / 10);
      int at = used.nextSetBit(random.nextInt(end));
      boolean releasing = at >= 0 && random.nextBoolean();
      boolean provided = !releasing && bitmap.provide(wanted);
      if (drive.barriersPassed() != barriers) {
        barriers = drive.barriersPassed();
        referenced = (BitSet) used.clone();
      }
      if (releasing) {
        int to = Math.min(at + wanted, used.nextClearBit(at));
        bitmap.release(new Run(at, to - at));
        used.clear(at, to);
      } else {
        assertThat(provided).isEqualTo(wanted <= end - first - used.cardinality());
      }
      if (provided) {
        Run run = bitmap.find(random.nextInt(end + 2) - 1, wanted);
        assertThat(run.length()).isBetween(1L, (long) wanted);
        assertThat(run.start()).isBetween((long) first, end - run.length());
        assertThat(referenced.get((int) run.start(), (int) run.end()).isEmpty()).isTrue();
        bitmap.take(run);
        used.set((int) run.start(), (int) run.end());
        referenced.set((int) run.start(), (int) run.end());
      }
      assertThat(bitmap.available(Long.MAX_VALUE)).isEqualTo(end - first - used.cardinality());
      assertThat(bitmap.setBits()).isEqualTo(used);
    }
    assertThat(barriers).isPositive();
    bitmap.settle();
    assertThat(bitmap.freedByGroup.values().stream().mapToInt(freed -> -freed).sum())
        .isEqualTo(used.cardinality());
  }

  @Test
  void bitsLieLowestFirstInTheirBytes() throws IOException {
    new GroupBitmap(drive, 0, 100, 8192).fill(new Run(3, 7), true);

    assertThat(drive.blocks.readBytes(0, 3).array()).containsExactly(0xF8, 0x03, 0);
  }

  @Test
  void numbersGoBeyond32BitsAndOnlyNeededGroupsAreRead() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 1L << 33, 8192);
    long goal = (1L << 32) + 8190;

    assertThat(bitmap.provide(5)).isTrue();
    Run run = bitmap.find(goal, 5);
    bitmap.take(run);

    assertThat(run).isEqualTo(new Run(goal, 2));
    assertThat(bitmap.isSet(goal + 1)).isTrue();
    assertThat(bitmap.find(-1, 3)).isEqualTo(new Run(goal + 2, 3));
    assertThat(bitmap.groupsRead).containsExactlyInAnyOrder(0, 1 << 19, (1 << 19) + 1);
  }

  @Test
  void aLongRequestPassesOverShortGaps() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 1000, 8192);
    bitmap.fill(new Run(3, 50), true);

    assertThat(bitmap.find(-1, 3)).isEqualTo(new Run(0, 3));
    assertThat(bitmap.find(-1, 4)).isEqualTo(new Run(53, 4));
  }

  @Test
  void reservedBitsAndPaddingAreNotCounted() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 2, 100, 8192);
    assertThat(bitmap.available(Long.MAX_VALUE)).isEqualTo(98);

    bitmap.fill(new Run(0, 3), true);
    bitmap.fill(new Run(98, 500), true);

    assertThat(bitmap.available(Long.MAX_VALUE)).isEqualTo(95);
  }

  @Test
  void scatteredReleasesSettleByThemselvesAndNeighboursDoNot() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 40_000, 8192);
    bitmap.fill(new Run(0, 40_000), true);
    for (int bit = 0; bit < 20_000; bit++) {
      bitmap.release(new Run(bit, 1));
    }
    assertThat(drive.barriersPassed()).isZero();

    for (int bit = 20_001; bit < 40_000; bit += 2) {
      bitmap.release(new Run(bit, 1));
    }

    assertThat(drive.barriersPassed()).isOne();
    assertThat(bitmap.available(Long.MAX_VALUE)).isEqualTo(30_000);
  }

  @Test
  void whatAFailureLeftReleasedIsFreedLater() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 100, 8192);
    bitmap.fill(new Run(0, 100), true);
    bitmap.release(new Run(10, 5));
    bitmap.release(new Run(50, 7));
    bitmap.editsBeforeFailure = 1;

    assertThatThrownBy(bitmap::settle).isInstanceOf(MintException.class);
    assertThat(bitmap.available(Long.MAX_VALUE)).isEqualTo(12);
    bitmap.settle();

    assertThat(bitmap.hasReleased()).isFalse();
    assertThat(bitmap.setBits().cardinality()).isEqualTo(88);
  }

  @Test
  void aSearchOfAFullBitmapEndsAsDamage() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 1000, 200);
    bitmap.fill(new Run(0, 1000), true);

    assertThatThrownBy(() -> bitmap.find(5, 1)).hasMessageStartingWith("damaged volume");
  }

  /** Returns ten groups of 100 bits, of which only these runs are free: a start, a length, ... */
  private GroupBitmap withGaps(int... gaps) throws IOException {
    GroupBitmap bitmap = new GroupBitmap(drive, 0, 1000, 100);
    bitmap.fill(new Run(0, 1000), true);
    for (int i = 0; i < gaps.length; i += 2) {
      bitmap.fill(new Run(gaps[i], gaps[i + 1]), false);
    }
    return bitmap;
  }

  @Test
  void aFreeGoalIsTakenHoweverShortItsRun() throws IOException {
    GroupBitmap bitmap = withGaps(0, 1, 10, 20, 999, 1);

    assertThat(bitmap.find(0, 9)).isEqualTo(new Run(0, 1));
    assertThat(bitmap.find(999, 9)).isEqualTo(new Run(999, 1));
    assertThat(bitmap.find(5, 9)).isEqualTo(new Run(10, 9));
    assertThat(List.of(bitmap.isSet(9), bitmap.isSet(10))).containsExactly(true, false);
  }

  @Test
  void theFirstOfTheLongestRunsInFourGroupsWillDo() throws IOException {
    GroupBitmap bitmap = withGaps(10, 2, 210, 1, 220, 4, 230, 4, 240, 2, 410, 4, 610, 3, 810, 50);

    assertThat(bitmap.find(-1, 9)).isEqualTo(new Run(220, 4));
  }

  @Test
  void aRunAtTheEndOfAGroupIsLongEnough() throws IOException {
    assertThat(withGaps(10, 5, 98, 20).find(-1, 9)).isEqualTo(new Run(98, 2));
  }

  @Test
  void aSearchStartsBehindWhatWasTakenAndComesRound() throws IOException {
    GroupBitmap bitmap = withGaps(210, 5, 250, 10);
    bitmap.take(new Run(250, 5));
    assertThat(bitmap.find(-1, 5)).isEqualTo(new Run(255, 5));

    bitmap.take(new Run(255, 5));
    assertThat(bitmap.find(-1, 5)).isEqualTo(new Run(210, 5));
  }
}

package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.ErrorCode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The counts of a table that is no bitmap, in groups of ten for the numbers from 2 to 44. */
class FreeSpaceTest {
  private static final class Table extends FreeSpace {
    final BitSet used = new BitSet();
    final List<Long> counted = new ArrayList<>();

    Table(long hint) {
      super(new CachedDrive(), 2, 45, 10, hint);
    }

    @Override
    protected int countFree(long from, long to) {
      counted.add(from);
      return (int) (to - from) - used.get((int) from, (int) to).cardinality();
    }

    @Override
    protected void free(Deque<Run> runs) {
      for (; !runs.isEmpty(); runs.remove()) {
        for (long at = runs.element().start(); at < runs.element().end(); at++) {
          used.clear((int) at);
          adjust(at, 1);
        }
      }
    }

    void take(int from, int to) {
      used.set(from, to);
      taken(new Run(from, to - from));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "2, 2", "44, 44", "45, 2"})
  void aHintCountsIfItIsOneOfTheNumbers(long hint, long rotor) {
    assertThat(new Table(hint).rotor()).isEqualTo(rotor);
  }

  @Test
  void groupsAreCountedFromTheHintAndOnlyAsFarAsNeeded() throws IOException {
    Table table = new Table(33);

    assertThat(table.provide(15)).isTrue();
    assertThat(table.counted).containsExactly(30L, 40L);
    assertThat(table.provide(43)).isTrue();
    assertThat(table.provide(44)).isFalse();
    assertThat(table.counted).containsExactly(30L, 40L, 2L, 10L, 20L);
  }

  @Test
  void aRunThatIsTakenLeavesEachOfItsGroups() throws IOException {
    Table table = new Table(0);
    table.available(Long.MAX_VALUE);

    table.take(2, 23);
    assertThat(table.rotor()).isEqualTo(23);
    table.take(30, 45);

    assertThat(List.of(table.freeIn(0), table.freeIn(1), table.freeIn(2), table.freeIn(4)))
        .containsExactly(0, 0, 7, 0);
    assertThat(table.available(Long.MAX_VALUE)).isEqualTo(7);
    assertThat(table.rotor()).as("starts again").isEqualTo(2);
  }

  @Test
  void whatIsReleasedIsAvailableButFreedOnlyWhenNeeded() throws IOException {
    Table table = new Table(0);
    table.take(2, 40);
    table.release(new Run(5, 3));
    assertThat(table.available(3)).isEqualTo(3);
    assertThat(table.counted).isEmpty();

    assertThat(List.of(table.provide(5), table.provide(9))).containsExactly(true, false);
    assertThat(table.hasReleased()).isTrue();
    assertThat(table.provide(8)).isTrue();
    assertThat(table.used.cardinality()).isEqualTo(35);
  }

  @Test
  void afterAChangeByOtherMeansAllIsCountedAgain() throws IOException {
    Table table = new Table(0);
    table.available(Long.MAX_VALUE);
    table.used.set(10, 15);

    table.forget();

    assertThat(table.available(Long.MAX_VALUE)).isEqualTo(38);
  }

  @Test
  void aRefusalSaysWhatIsNeededAndWhatIsFree() {
    assertThat(FreeSpace.noSpace(9, 5))
        .hasMessageEndingWith("9 bytes needed, 5 free")
        .matches(refusal -> refusal.code() == ErrorCode.ENOSPC);
  }
}

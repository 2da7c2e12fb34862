package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class NumberSetTest {
  private static final long END = 1L << 33;

  @Test
  void findsMembersAndGapsAcrossPages() {
    NumberSet set = new NumberSet(END);
    long border = 1L << 32;

    assertThat(List.of(set.add(border - 1), set.add(border), set.add(border)))
        .containsExactly(true, true, false);
    assertThat(set.next(0, END, true)).isEqualTo(border - 1);
    assertThat(set.next(border - 1, END, false)).isEqualTo(border + 1);
    assertThat(set.next(border + 1, END, true)).isEqualTo(END);
    assertThat(new NumberSet(END).containsAll(set)).isFalse();
    assertThat(set.containsAll(new NumberSet(END))).isTrue();
    set.remove(border);
    assertThat(set.contains(border)).isFalse();
    assertThat(set.contains(border - 1)).isTrue();
  }

  @Test
  void countersStartAtZeroAndAreUnsigned() {
    Counters counters = new Counters(END);
    counters.set(END - 1, Integer.MAX_VALUE);
    counters.add(END - 1, 2);

    assertThat(counters.get(END - 1)).isEqualTo(Integer.MAX_VALUE + 2L);
    assertThat(counters.get((1L << 32) - 1)).isZero();
  }

  @Test
  void aNumberTakenFromALongRunLeavesTheOtherPagesFull() {
    NumberSet set = new NumberSet(1 << 20);
    set.addAll(new Run(10, 300_000));
    set.remove(70_000);

    assertThat(set.next(0, 1 << 20, true)).isEqualTo(10);
    assertThat(set.next(10, 1 << 20, false)).isEqualTo(70_000);
    assertThat(set.next(70_001, 1 << 20, false)).isEqualTo(300_010);
  }

  @Test
  void aSetContainsAllOfAnotherOnlyIfNoMemberIsLeftOver() {
    NumberSet large = new NumberSet(100);
    NumberSet small = new NumberSet(100);
    large.addAll(new Run(0, 10));
    small.add(0);

    assertThat(large.containsAll(small)).isTrue();
    assertThat(small.containsAll(large)).isFalse();
    assertThat(small.next(0, 100, true)).isZero();
  }
}

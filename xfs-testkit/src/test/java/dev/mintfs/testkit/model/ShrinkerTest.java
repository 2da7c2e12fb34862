package dev.mintfs.testkit.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShrinkerTest {
  private final List<Integer> steps = IntStream.range(0, 250).boxed().toList();

  @Test
  void onlyTheStepsThatMatterRemainInTheirOrder() {
    List<Integer> needed = List.of(0, 17, 18, 249);

    assertThat(Shrinker.shrink(steps, tried -> tried.containsAll(needed))).isEqualTo(needed);
  }

  @Test
  void failureThatDoesNotComeBackKeepsTheWholeSequence() {
    assertThat(Shrinker.shrink(steps, tried -> false)).isEqualTo(steps);
  }
}

package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class NodeNumbersTest {
  private static final long COUNT = 100;
  private static final long ROOT = COUNT + 2;
  private static final int FILE = NodeNumbers.FILE;

  private final NodeNumbers<String> numbers = new NodeNumbers<>(COUNT, 2);

  @Test
  void aNodeKeepsANumberOfItsOwnWhileOthersComeMoveAndGo() {
    Map<Long, Long> nodes = new TreeMap<>();
    Map<Long, Long> starts = new HashMap<>();
    List<Long> orphans = new ArrayList<>();
    Random random = new Random(1);
    for (long i = 0; i < 1000; i++) {
      long place = random.nextInt(12);
      long target = random.nextInt(12);
      Long node = nodes.remove(place);
      if (node == null) {
        long start = random.nextLong(3, 90);
        start = random.nextBoolean() || starts.containsValue(start) ? FILE : start;
        node = numbers.created(ROOT, place, start);
        assertThat(node).isNotNegative().isNotIn(starts.keySet());
        assertThat(node / COUNT == 1).as("is a directory's number").isEqualTo(start != FILE);
        nodes.put(place, node);
        starts.put(node, start);
      } else if (!nodes.containsKey(target)) {
        numbers.moved(node, ROOT, target);
        nodes.put(target, node);
      } else {
        numbers.unlinked(node, "entry " + node);
        orphans.add(node);
      }
      if (orphans.size() > 3) {
        long gone = orphans.remove(0);
        assertThat(numbers.orphan(gone)).isEqualTo("entry " + gone);
        numbers.released(gone);
        starts.remove(gone);
      }
      nodes.forEach(
          (at, named) -> {
            assertThat(numbers.of(ROOT, at, starts.get(named))).isEqualTo(named);
            assertThat(numbers.place(named)).isEqualTo(at);
            assertThat(numbers.orphan(named)).isNull();
          });
    }
  }

  @Test
  void aNewFileIsNumberedByItsPlaceUnlessAnotherStillIs() {
    assertThat(numbers.created(ROOT, 7, FILE)).isEqualTo(7);
    numbers.moved(7, ROOT, 8);

    assertThat(numbers.created(ROOT, 7, FILE)).isGreaterThanOrEqualTo(2 * COUNT);
  }

  @Test
  void anEntryThatLeadsUpwardsIsNumberedAsAFile() {
    long outer = numbers.of(ROOT, 10, 5);
    long inner = numbers.of(outer, 20, 6);

    assertThat(List.of(outer, inner)).containsExactly(COUNT + 5, COUNT + 6);
    assertThat(numbers.of(inner, 30, 2)).isEqualTo(30);
    assertThat(numbers.of(inner, 31, 5)).isEqualTo(31);
    assertThat(numbers.of(inner, 32, 6)).isEqualTo(32);
    assertThat(numbers.hasTwoNames(outer)).isFalse();
  }

  @Test
  void oneDirectoryMayHaveTheSecondNameThatACutLeaves() {
    long moving = numbers.of(ROOT, 10, 5);
    long other = numbers.of(ROOT, 11, 6);

    assertThat(numbers.of(other, 20, 5)).isEqualTo(moving);

    assertThat(numbers.hasTwoNames(moving)).isTrue();
    assertThat(numbers.of(other, 20, 5)).isEqualTo(moving);
    assertThat(numbers.of(ROOT, 10, 5)).isEqualTo(moving);
    assertThat(numbers.of(other, 21, 5)).as("a third name").isEqualTo(21);
    assertThat(numbers.of(ROOT, 12, 6)).as("another's second name").isEqualTo(12);
    assertThat(numbers.hasTwoNames(other)).isFalse();
  }
}

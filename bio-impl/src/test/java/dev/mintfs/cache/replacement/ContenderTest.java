package dev.mintfs.cache.replacement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each contender alone, against its algorithm written out with plain lists. */
class ContenderTest {
  private static final int SIZE = 512;

  private AccessHistory history;
  private Contender contender;

  private void start(BiFunction<Long, AccessHistory, Contender> kind, long blocks) {
    history = new AccessHistory(blocks * SIZE);
    contender = kind.apply(blocks * SIZE, history);
    contender.grow(8192);
  }

  private boolean hits(long key) {
    int block = history.recall(key, SIZE);
    history.count(block);
    boolean hit = contender.access(block);
    history.stamp(block);
    history.release(block);
    return hit;
  }

  /** Returns the letters that are hits, and a dot for each miss. */
  private String play(String letters) {
    StringBuilder result = new StringBuilder();
    letters.chars().forEach(letter -> result.append(hits(letter) ? (char) letter : '.'));
    return result.toString();
  }

  private void expectHitsOf(LongPredicate model, int blocks) {
    Random random = new Random(blocks);
    for (int i = 0; i < 4000; i++) {
      long key = random.nextInt(1 + random.nextInt(3 * blocks));
      assertThat(hits(key)).as("access %d", i).isEqualTo(model.test(key));
    }
  }

  @Test
  void recencyIsLru() {
    start(RecencyContender::new, 10);
    List<Long> order = new ArrayList<>();

    expectHitsOf(
        key -> {
          boolean hit = order.remove((Long) key);
          order.add(0, key);
          order.subList(Math.min(10, order.size()), order.size()).clear();
          return hit;
        },
        10);
  }

  @ParameterizedTest
  @CsvSource({"10, 1", "200, 2"})
  void reuseIsLirs(int blocks, int queued) {
    start(ReuseContender::new, blocks);
    Set<Long> stack = new LinkedHashSet<>();
    Set<Long> low = new HashSet<>();
    Deque<Long> high = new ArrayDeque<>();

    expectHitsOf(
        key -> {
          boolean hit = low.contains(key) || high.remove(key);
          if (!hit && low.size() + high.size() == blocks) {
            high.remove();
          }
          if (stack.remove(key) || low.size() < blocks - queued) {
            low.add(key);
          } else {
            high.add(key);
          }
          stack.add(key);
          if (low.size() > blocks - queued) {
            high.add(stack.iterator().next());
            low.remove(high.getLast());
          }
          while (!low.contains(stack.iterator().next())) {
            stack.remove(stack.iterator().next());
          }
          return hit;
        },
        blocks);
  }

  @Test
  void probationIsS3Fifo() {
    start(ProbationContender::new, 20);
    Deque<Long> small = new ArrayDeque<>();
    Deque<Long> main = new ArrayDeque<>();
    List<Long> ghosts = new ArrayList<>(Collections.nCopies(18, -1L));
    Map<Long, Integer> uses = new HashMap<>();

    expectHitsOf(
        key -> {
          if (uses.computeIfPresent(key, (same, count) -> Math.min(3, count + 1)) != null) {
            return true;
          }
          while (uses.size() == 20) {
            boolean fromSmall = small.size() > 4 || main.isEmpty();
            long oldest = (fromSmall ? small : main).remove();
            int count = uses.remove(oldest);
            if (count > (fromSmall ? 1 : 0)) {
              uses.put(oldest, fromSmall ? 0 : count - 1);
              main.add(oldest);
            } else if (fromSmall) {
              ghosts.add(oldest);
              ghosts.remove(0);
            }
          }
          (Collections.replaceAll(ghosts, key, -1L) ? main : small).add(key);
          uses.put(key, 0);
          return false;
        },
        20);
  }

  /** Two blocks fit the main queue, and one the entrance. */
  @ParameterizedTest
  @CsvSource({
    "a scan displaces nothing,               abcdefab,    ......ab",
    "the more frequent displaces the oldest, abccdbca,    ...c.bc.",
    "a hit makes a block the newest,         abcaccdab,   ...acc.a.",
    "a popular block shields no other,       aaabcddeadb, .aa...d.ad."
  })
  void frequencyDecidesWhoEnters(String rule, String letters, String hits) {
    start(FrequencyContender::new, 3);

    assertThat(play(letters)).as(rule).isEqualTo(hits);
  }

  @Test
  void frequenciesStopAt15AndHalveEvery30Budgets() {
    start(RecencyContender::new, 2);
    play("a".repeat(20));
    int block = history.recall('a', SIZE);
    List<Integer> frequencies = new ArrayList<>();
    for (int accesses : new int[] {39, 1, 59, 1, 120}) {
      play("b".repeat(accesses));
      frequencies.add(history.frequency(block));
    }

    assertThat(frequencies).containsExactly(15, 7, 7, 3, 0);
  }

  @ParameterizedTest
  @CsvSource({"10, 4096", "2000, 6000"})
  void theHistoryRemembersThreeBudgetsOrAtLeast4096Blocks(long blocks, int remembered) {
    history = new AccessHistory(blocks * SIZE);
    long[] keys = new Random(1).longs(20_000).toArray();
    for (long key : keys) {
      int block = history.recall(key, SIZE);
      history.count(block);
      history.stamp(block);
      history.release(block);
    }

    for (int age = 1; age <= remembered + 1; age++) {
      int block = history.recall(keys[keys.length - age], SIZE);
      assertThat(history.lastAccess(block) > 0).isEqualTo(age <= remembered);
    }
    assertThat(history.capacity()).isLessThan(2 * remembered + 2);
  }

  @Test
  void whatAContenderKeepsOutlastsTheHistoryAndNothingElseDoes() {
    start(ReuseContender::new, 4);
    play("abc");

    LongStream.range(1000, 11_000).forEach(this::hits);

    assertThat(play("abc")).isEqualTo("abc");
    assertThat(history.capacity()).isLessThanOrEqualTo(8192);
  }
}

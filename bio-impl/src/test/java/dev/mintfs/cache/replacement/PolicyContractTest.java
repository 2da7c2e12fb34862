package dev.mintfs.cache.replacement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The policies without a cache around them. */
class PolicyContractTest {
  private static final class Block extends Candidate<Block> {
    final long key;

    Block(long key, int size) {
      super(size);
      this.key = key;
    }

    @Override
    protected long key() {
      return key;
    }
  }

  static Stream<ReplacementPolicy<Block>> policies() {
    return Stream.of(
        new LruReplacement<>(), new ClockReplacement<>(), new AdaptiveReplacement<>(20 * 512));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("policies")
  void everyUnitLeavesOnceAndNoneThatWasRemoved(ReplacementPolicy<Block> policy) {
    List<Block> held = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 0; i < 3000; i++) {
      int choice = held.size() < 3 ? 0 : random.nextInt(held.size() < 30 ? 0 : 2, 5);
      if (choice < 2) {
        held.add(new Block(random.nextInt(150), 512 << random.nextInt(2)));
        policy.add(held.get(held.size() - 1));
      } else if (choice == 2) {
        policy.touch(held.get(random.nextInt(held.size())));
      } else if (choice == 3) {
        policy.remove(held.remove(random.nextInt(held.size())));
      } else {
        assertThat(held.remove(policy.evict())).isTrue();
      }
    }
    while (!held.isEmpty()) {
      assertThat(held.remove(policy.evict())).isTrue();
    }

    assertThat(policy.evict()).isNull();
  }

  @Test
  void theDefaultChangesItsMindWithTheWorkload() {
    ReplacementPolicy<Block> policy = new AdaptiveReplacement<>(100 * 512);
    Map<Long, Block> cache = new HashMap<>();
    Random random = new Random(1);
    for (int round = 1; round <= 2; round++) {
      long base = round * 100_000L;
      // Two thirds of the loop fit. Only LRU keeps up with the drift, and hits all but new blocks.
      LongStream loop = LongStream.range(0, 6000).map(i -> base + i % 150);
      LongStream drift = LongStream.range(0, 6000).map(i -> 2 * base + i / 3 + random.nextInt(90));

      assertThat(laterHits(policy, cache, loop.toArray())).isGreaterThan(0.6);
      assertThat(laterHits(policy, cache, drift.map(key -> -key).toArray())).isGreaterThan(0.55);
    }
  }

  /** Returns the share of hits in the second half of a trace. */
  private static double laterHits(
      ReplacementPolicy<Block> policy, Map<Long, Block> cache, long[] trace) {
    int hits = 0;
    for (int i = 0; i < trace.length; i++) {
      Block block = cache.get(trace[i]);
      if (block != null) {
        policy.touch(block);
        hits += i < trace.length / 2 ? 0 : 1;
        continue;
      }
      if (cache.size() == 100) {
        cache.remove(policy.evict().key);
      }
      cache.put(trace[i], new Block(trace[i], 512));
      policy.add(cache.get(trace[i]));
    }
    return 2.0 * hits / trace.length;
  }
}

package dev.mintfs.cache.replacement;

import static dev.mintfs.cache.replacement.BlockQueues.NONE;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Runs four policies side by side, on block numbers alone, and evicts as the best of them would.
 *
 * <p>Each {@link Contender} manages an imaginary cache as large as the real one, and scores a point
 * for each hit that it would have had. Old points fade. The victim is a unit that the leader has
 * already let go of, so after a change of lead the real cache drifts to the new leader's contents
 * without a single extra read. The idea is that of "Adaptive Caches" (Subramanian, Smaragdakis and
 * Loh, 2006). The contenders' strengths differ:
 *
 * <ul>
 *   <li>{@link ReuseContender} keeps a part of a loop that is larger than the cache. A loop shows
 *       only on its second pass, when the others have lost its start, so this one has a head start.
 *   <li>{@link FrequencyContender} keeps what is popular over a long time.
 *   <li>{@link ProbationContender} drops blocks that are used once, and adapts quickly.
 *   <li>{@link RecencyContender} is LRU, which the result therefore never trails by much.
 * </ul>
 */
public final class AdaptiveReplacement<T extends Candidate<T>> implements ReplacementPolicy<T> {
  /** Points halve while this many caches' worth of blocks are missed by some contender. */
  private static final double HALF_LIFE = 3;

  private static final double HEAD_START_HITS = 30;
  private static final double HEAD_START_SHARE = 0.01;

  private final long budget;
  private final AccessHistory history;
  private final Contender[] contenders;
  private final double[] scores;

  /** By block, the units of the real cache. */
  private @Nullable Object[] units = {};

  public AdaptiveReplacement(long budget) {
    this.budget = budget;
    this.history = new AccessHistory(budget);
    this.contenders =
        new Contender[] {
          new ReuseContender(budget, history),
          new FrequencyContender(budget, history),
          new ProbationContender(budget, history),
          new RecencyContender(budget, history)
        };
    this.scores = new double[contenders.length];
  }

  @Override
  public void add(T unit) {
    int block = history.recall(unit.key(), unit.size);
    if (block >= units.length) {
      units = Arrays.copyOf(units, history.capacity());
      for (Contender contender : contenders) {
        contender.grow(units.length);
      }
    }
    units[block] = unit;
    unit.policyState = block;
    access(block);
  }

  @Override
  public void touch(T unit) {
    if (unit.policyState != NONE) {
      access(unit.policyState);
    }
  }

  @Override
  public void remove(T unit) {
    if (unit.policyState != NONE) {
      for (Contender contender : contenders) {
        contender.forget(unit.policyState);
      }
      release(unit);
    }
  }

  @Override
  public @Nullable T evict() {
    int block = leader().victim();
    @SuppressWarnings("unchecked") // Only add gives a block its unit.
    T unit = block == NONE ? null : (T) units[block];
    if (unit != null) {
      for (Contender contender : contenders) {
        contender.noteEviction(block);
      }
      release(unit);
    }
    return unit;
  }

  private void release(T unit) {
    units[unit.policyState] = null;
    history.release(unit.policyState);
    unit.policyState = NONE;
  }

  private void access(int block) {
    history.count(block);
    int hits = 0;
    for (int i = 0; i < contenders.length; i++) {
      if (contenders[i].access(block)) {
        scores[i]++;
        hits++;
      }
    }
    history.stamp(block);
    if (hits < contenders.length) {
      double fade = 1 - 0.693 * history.size(block) / (HALF_LIFE * budget);
      for (int i = 0; i < scores.length; i++) {
        // The floor keeps the arithmetic away from denormal numbers, which are slow.
        scores[i] = Math.max(1e-9, scores[i] * fade);
      }
    }
  }

  private Contender leader() {
    int best = 0;
    double bestScore = scores[0] + HEAD_START_HITS + HEAD_START_SHARE * contenders[0].blocks();
    for (int i = 1; i < scores.length; i++) {
      if (scores[i] > bestScore) {
        best = i;
        bestScore = scores[i];
      }
    }
    return contenders[best];
  }
}

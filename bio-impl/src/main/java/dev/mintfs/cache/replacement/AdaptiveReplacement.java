package dev.mintfs.cache.replacement;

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

  public AdaptiveReplacement(long budget) {
    this.budget = budget;
    this.history = new AccessHistory(budget);
    this.contenders =
        new Contender[] {
          new ReuseContender(0, budget, history),
          new FrequencyContender(1, budget, history),
          new ProbationContender(2, budget, history),
          new RecencyContender(3, budget, history)
        };
    this.scores = new double[contenders.length];
  }

  @Override
  public void add(T unit) {
    TrackedBlock block = history.recall(unit, contenders.length);
    block.unit = unit;
    unit.policyState = block;
    access(block);
  }

  @Override
  public void touch(T unit) {
    if (unit.policyState instanceof TrackedBlock block) {
      access(block);
    }
  }

  @Override
  public void remove(T unit) {
    if (unit.policyState instanceof TrackedBlock block) {
      for (Contender contender : contenders) {
        contender.forget(block);
      }
      release(block, unit);
    }
  }

  @Override
  public @Nullable T evict() {
    TrackedBlock block = leader().victim();
    @SuppressWarnings("unchecked") // Only add gives a block its unit.
    T unit = block == null ? null : (T) block.unit;
    if (block != null && unit != null) {
      for (Contender contender : contenders) {
        contender.noteEviction(block);
      }
      release(block, unit);
    }
    return unit;
  }

  private void release(TrackedBlock block, T unit) {
    unit.policyState = null;
    block.unit = null;
    history.retireIfUnused(block);
  }

  private void access(TrackedBlock block) {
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
      double fade = 1 - 0.693 * block.size / (HALF_LIFE * budget);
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

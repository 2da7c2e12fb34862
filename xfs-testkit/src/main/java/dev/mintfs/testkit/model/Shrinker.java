package dev.mintfs.testkit.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Shortens a failing sequence by leaving out ever smaller runs of it. */
final class Shrinker {
  private Shrinker() {}

  /** Returns a part of {@code failing} that still fails, and would not without any one step. */
  static <T> List<T> shrink(List<T> failing, Predicate<List<T>> fails) {
    List<T> best = failing;
    int run = Math.max(1, best.size() / 2);
    while (true) {
      int before = best.size();
      for (int end = best.size(); end > 0; end -= run) {
        List<T> shorter = new ArrayList<>(best);
        shorter.subList(Math.max(0, end - run), end).clear();
        if (fails.test(shorter)) {
          best = shorter;
        }
      }
      if (run == 1 && best.size() == before) {
        return best;
      }
      run = Math.max(1, run / 2);
    }
  }
}

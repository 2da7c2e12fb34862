package dev.mintfs.hdi.sim;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The one-way order: upwards from the head, and then again from the start of the disk. */
final class Sweep {
  private Sweep() {}

  /** Returns the first of the wanted requests in that order. */
  static @Nullable Request next(List<Request> waiting, long head, Predicate<Request> wanted) {
    Request next = null;
    for (Request request : waiting) {
      if (wanted.test(request) && (next == null || precedes(request, next, head))) {
        next = request;
      }
    }
    return next;
  }

  /** A sector behind the head is a negative distance, which is huge when read as unsigned. */
  private static boolean precedes(Request one, Request other, long head) {
    return Long.compareUnsigned(one.sector() - head - 1, other.sector() - head - 1) < 0;
  }
}

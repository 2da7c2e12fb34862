package dev.mintfs.hdi.sim;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Expired requests first, then a sweep over the reads, then one over the writes. */
final class Deadline implements Discipline {
  private static final long READ_EXPIRY = 500_000_000L;
  private static final long WRITE_EXPIRY = 5_000_000_000L;

  @Override
  public Request choose(List<Request> waiting, long head, long now) {
    Request next = longestExpired(waiting, now);
    if (next == null) {
      next = Sweep.next(waiting, head, Request::isRead);
    }
    return next != null ? next : Objects.requireNonNull(Sweep.next(waiting, head, any -> true));
  }

  static @Nullable Request longestExpired(List<Request> waiting, long now) {
    Request expired = null;
    for (Request request : waiting) {
      if (expiry(request) <= now && (expired == null || expiry(request) < expiry(expired))) {
        expired = request;
      }
    }
    return expired;
  }

  private static long expiry(Request request) {
    return request.submitted + (request.isRead() ? READ_EXPIRY : WRITE_EXPIRY);
  }
}

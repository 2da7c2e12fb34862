package dev.mintfs.testkit;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Keeps the first rule that a driver broke in a test, and whether the test still moves. */
final class Referee {
  private final boolean tracing;
  private final AtomicReference<@Nullable AssertionError> mistake = new AtomicReference<>();
  private final AtomicLong steps = new AtomicLong();
  private volatile boolean abandoned;

  /** With {@code tracing}, messages say where in the driver a unit came from. */
  Referee(boolean tracing) {
    this.tracing = tracing;
  }

  Site site() {
    if (abandoned) {
      throw new AssertionError("the test was given up");
    }
    return tracing ? Site.here() : Site.UNKNOWN;
  }

  /** Records a mistake, so that it is reported even if the driver swallows the result. */
  AssertionError mistake(String message) {
    AssertionError error = new AssertionError(message);
    mistake.compareAndSet(null, error);
    return error;
  }

  @Nullable AssertionError firstMistake() {
    return mistake.get();
  }

  void step() {
    steps.incrementAndGet();
  }

  long steps() {
    return steps.get();
  }

  /** Makes the driver's next call of the cache fail, which ends most endless loops. */
  void abandon() {
    abandoned = true;
  }
}

package dev.mintfs.testkit.watch;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Keeps the first rule that a driver broke, whether the test still moves, and what is to fail. */
public final class Referee {
  private final boolean tracing;
  private final AtomicReference<@Nullable AssertionError> mistake = new AtomicReference<>();
  private final AtomicLong steps = new AtomicLong();
  private final AtomicInteger callsToFailure = new AtomicInteger();
  private volatile boolean abandoned;

  /** With {@code tracing}, messages say where in the driver a unit came from. */
  public Referee(boolean tracing) {
    this.tracing = tracing;
  }

  CallSite site() {
    if (abandoned) {
      throw new AssertionError("the test was given up");
    }
    return tracing ? CallSite.here() : CallSite.UNKNOWN;
  }

  /** Records a mistake, so that it is reported even if the driver swallows the result. */
  AssertionError mistake(String message) {
    AssertionError error = new AssertionError(message);
    mistake.compareAndSet(null, error);
    return error;
  }

  public @Nullable AssertionError firstMistake() {
    return mistake.get();
  }

  /** Makes one of the next calls that could need the disk fail, counting from 1; with 0, none. */
  public void failCall(int number) {
    callsToFailure.set(number);
  }

  public boolean isFailurePending() {
    return callsToFailure.get() > 0;
  }

  /** Comes before each call of the cache that could need the disk. */
  void mayFail(ErrorCode code) throws MintException {
    if (isFailurePending() && callsToFailure.decrementAndGet() == 0) {
      throw new MintException(code);
    }
  }

  public void step() {
    steps.incrementAndGet();
  }

  public long steps() {
    return steps.get();
  }

  /** Makes the driver's next call of the cache fail, which ends most endless loops. */
  public void abandon() {
    abandoned = true;
  }
}

package dev.mintfs.testkit.trial;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.watch.CheckedDriver;
import dev.mintfs.testkit.watch.Referee;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** One run of one test, in a thread of its own, with the driver under watch. */
public final class Trial {
  /** How long a single call of the driver may take, on a busy machine. */
  private static final int PATIENCE_SECONDS = 30;

  public final Subject subject;
  private final Referee referee;
  private final Xfs checked;
  private volatile @Nullable Volume mounted;
  private volatile Supplier<String> context = () -> "";
  private boolean hung;

  /** A test. */
  public interface Body {
    void run(Trial trial) throws Exception;
  }

  /** Work on a mounted volume. */
  public interface Work {
    void run(MintFileSystem fs) throws Exception;
  }

  /** Something that reaches the driver. */
  public interface Step {
    void run() throws IOException;
  }

  private Trial(Subject subject, boolean tracing) {
    this.subject = subject;
    referee = new Referee(tracing);
    checked = CheckedDriver.wrap(subject.driver, referee, volume -> mounted = volume);
  }

  /** Runs a test. If the driver breaks a rule of the cache, runs it again to find the place. */
  static void run(Subject subject, String name, Body body) throws Throwable {
    Trial trial = new Trial(subject, false);
    Throwable failure = trial.attempt(name, body);
    if (trial.referee.firstMistake() != null && !trial.hung) {
      Trial traced = new Trial(subject, true);
      Throwable again = traced.attempt(name, body);
      failure = traced.referee.firstMistake() == null ? failure : again;
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Says what is being tried, for the message if it fails. */
  public void context(Supplier<String> description) {
    context = description;
    referee.step();
  }

  /** Prints how much was tried. */
  public void report(String result) {
    System.out.println(subject.title + ": " + result);
  }

  public MintImage image(Disk disk) {
    return subject.image(disk, checked);
  }

  /** Returns settings without the watch, which is faster where only the result matters. */
  public MintImage plainImage(Disk disk) {
    return subject.image(disk, subject.driver);
  }

  /**
   * Does a step in which one call of the cache fails, and returns whether it made that many calls.
   */
  public boolean failingAt(int call, Step step) throws IOException {
    referee.failCall(call);
    try {
      step.run();
    } catch (IOException e) {
      if (referee.isFailurePending()) {
        throw e;
      }
    }
    boolean failed = !referee.isFailurePending();
    referee.failCall(0);
    return failed;
  }

  /** Returns the volume that was mounted last, for calls that the kernel does not make. */
  public Volume volume() {
    return requireNonNull(mounted);
  }

  /** Returns what tests have made on a volume. */
  public FileTree tree(MintFileSystem fs) throws IOException {
    return FileTree.of(fs.getPath("/"), subject.foreign);
  }

  /** Does work on a new volume, whose result must survive a remount and satisfy the check. */
  public MemoryDisk onFreshVolume(Work work) throws Exception {
    MemoryDisk disk = subject.freshDisk();
    on(image(disk), work);
    return disk;
  }

  /** Does work whose result must survive a remount and satisfy the driver's check. */
  public void on(MintImage image, Work work) throws Exception {
    FileTree before;
    try (MintFileSystem fs = image.open()) {
      work.run(fs);
      before = tree(fs);
    }
    requireClean(image, "after unmounting");
    try (MintFileSystem fs = image.open()) {
      tree(fs).requireIdentical(before, "after a remount");
    }
  }

  public void requireClean(MintImage image, String when) throws IOException {
    if (subject.checks) {
      assertEquals(List.of(), image.check(), "the driver's check finds faults " + when);
    }
  }

  private @Nullable Throwable attempt(String name, Body body) throws InterruptedException {
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              body.run(this);
              return true;
            });
    Thread worker = new Thread(task, "xfs-testkit");
    worker.setDaemon(true);
    worker.start();
    Throwable failure = await(task, worker);
    AssertionError mistake = referee.firstMistake();
    failure = mistake == null ? failure : mistake;
    if (failure == null || failure instanceof TestAbortedException) {
      return failure;
    }
    // Some runners show only the number of a dynamic test, so the message repeats its name.
    String message = describe(failure) + "\nTest: " + name + "\n" + context.get();
    return new AssertionError(message.strip(), failure);
  }

  private @Nullable Throwable await(FutureTask<Boolean> task, Thread worker)
      throws InterruptedException {
    while (true) {
      long steps = referee.steps();
      try {
        task.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        return null;
      } catch (ExecutionException e) {
        return e.getCause();
      } catch (TimeoutException e) {
        if (referee.steps() == steps) {
          AssertionError stuck =
              new AssertionError("no call of the driver ended in " + PATIENCE_SECONDS + " s");
          stuck.setStackTrace(worker.getStackTrace());
          hung = true;
          referee.abandon();
          return stuck;
        }
      }
    }
  }

  public static String describe(Throwable failure) {
    return failure instanceof AssertionError && failure.getMessage() != null
        ? failure.getMessage()
        : failure.toString();
  }
}

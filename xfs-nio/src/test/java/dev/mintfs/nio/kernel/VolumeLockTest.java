package dev.mintfs.nio.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class VolumeLockTest {
  private final VolumeLock lock = new VolumeLock();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private long count;

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  void writersThatNeverPauseRunAloneAndLetEverybodyIn() throws Exception {
    CountDownLatch served = new CountDownLatch(4);
    Callable<Long> writer =
        () -> {
          long changes = 0;
          while (served.getCount() > 0) {
            lock.lockToWrite();
            count++;
            lock.lockToWrite();
            count++;
            lock.unlockWrite();
            lock.unlockWrite();
            if (++changes == 20_000) {
              served.countDown();
            }
          }
          return changes;
        };
    List<Future<Long>> writers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      writers.add(threads.submit(writer));
    }
    for (int i = 0; i < 50; i++) {
      lock.lockToRead();
      assertThat(count).isEven();
      lock.unlockRead();
    }
    served.countDown();
    long changes = 0;
    for (Future<Long> one : writers) {
      changes += one.get();
    }
    assertThat(count).isEqualTo(2 * changes);
  }

  @Test
  void aWriterThatHasWaitedComesBeforeTheOneThatReturns() throws Exception {
    lock.lockToWrite();
    boolean[] stillInterrupted = {false};
    Thread waiter =
        new Thread(
            () -> {
              Thread.currentThread().interrupt();
              lock.lockToWrite();
              count++;
              lock.unlockWrite();
              stillInterrupted[0] = Thread.interrupted();
            });
    waiter.start();
    while (waiter.getState() != Thread.State.WAITING) {
      Thread.sleep(1);
    }
    lock.lockToWrite(); // The holder does not join the line.
    lock.unlockWrite();
    assertThat(count).isZero();
    lock.unlockWrite();
    lock.lockToWrite();
    assertThat(count).isOne();
    lock.unlockWrite();
    waiter.join();
    assertThat(stillInterrupted[0]).isTrue();
  }

  @Test
  void onlyAReadersMarkHoldsAndOnlyUntilAWriterComes() {
    lock.lockToRead();
    long ofReader = lock.mark();
    lock.unlockRead();
    assertThat(lock.isUnchangedSince(ofReader)).isTrue();
    lock.lockToWrite();
    lock.lockToWrite();
    long ofWriter = lock.mark();
    assertThat(lock.isUnchangedSince(ofReader)).isFalse();
    assertThat(lock.isUnchangedSince(ofWriter)).isFalse();
    lock.unlockWrite();
    lock.unlockWrite();
    assertThat(lock.isUnchangedSince(ofReader)).isFalse();
    assertThat(lock.isUnchangedSince(ofWriter)).isFalse();
  }
}

package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class BackgroundThreadTest {
  private final BackgroundThread background = new BackgroundThread("worker");

  @Test
  void stoppingWaitsForAllTasksAndKeepsAnInterrupt() {
    List<Object> seen = new ArrayList<>();
    background.execute(() -> seen.add(Thread.currentThread()));
    background.execute(() -> background.pause(600_000));
    background.execute(() -> seen.add(Thread.currentThread().isDaemon()));
    background.execute(() -> background.pause(600_000));

    Thread.currentThread().interrupt();
    background.stop();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(seen).hasSize(2).endsWith(true);
    assertThat(((Thread) seen.get(0)).isAlive()).isFalse();
    assertThatThrownBy(() -> background.execute(() -> {})).hasMessage("worker has stopped");
  }

  @Test
  void aTaskThatFailsIsReportedAndTheNextRuns() {
    List<String> seen = new ArrayList<>();
    background.execute(
        () -> {
          Thread.currentThread().setUncaughtExceptionHandler((self, e) -> seen.add(e.getMessage()));
          throw new IllegalStateException("failed");
        });
    background.execute(() -> seen.add("next"));

    background.stop();

    assertThat(seen).containsExactly("failed", "next");
  }

  @Test
  void aNewTaskOrAStopEndsAPause() throws InterruptedException {
    BlockingQueue<Thread> pausing = new LinkedBlockingQueue<>();
    for (int i = 0; i < 2; i++) {
      background.execute(
          () -> {
            pausing.add(Thread.currentThread());
            background.pause(600_000);
          });
      Thread thread = pausing.take();
      while (thread.getState() != Thread.State.TIMED_WAITING) {
        assertThat(thread.isAlive()).isTrue();
        Thread.sleep(1);
      }
    }

    background.stop();

    assertThat(pausing).isEmpty();
  }
}

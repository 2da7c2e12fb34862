package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.FaultyDisk;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * The clock, threads and counts of one soak. The properties mintfs.soak.seed and
 * mintfs.soak.seconds override its seed and length. The seed fixes choices, not their interleaving.
 */
final class Soak {
  static final long SEED = Long.getLong("mintfs.soak.seed", 1);

  private static final Duration LENGTH =
      Duration.ofSeconds(
          Long.getLong("mintfs.soak.seconds", Boolean.getBoolean("mintfs.long") ? 90 : 2));
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final long end = System.nanoTime() + LENGTH.toNanos();
  private final Set<Thread> earlier = Thread.getAllStackTraces().keySet();
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final Map<String, LongAdder> counts = new ConcurrentSkipListMap<>();
  private final List<String> awaited;

  interface Work {
    void run() throws Exception;
  }

  /** On a busy machine the soak goes on for longer, until these things have been counted. */
  Soak(String... awaited) {
    this.awaited = List.of(awaited);
  }

  boolean goesOn() {
    long overtime = System.nanoTime() - end;
    boolean waits = overtime >= 0 && !awaited.stream().allMatch(this::happened);
    return failures.isEmpty() && overtime < (waits ? PATIENCE.toNanos() / 2 : 0);
  }

  private boolean happened(String what) {
    return counts.getOrDefault(what, new LongAdder()).sum() > 0;
  }

  void count(String what, long more) {
    counts.computeIfAbsent(what, key -> new LongAdder()).add(more);
  }

  Thread start(String name, Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (Exception | Error e) {
                failures.add(new AssertionError(name + ", seed " + SEED + ": " + e, e));
              }
            },
            "soak " + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  void interruptOne(List<Thread> threads, Random random) {
    threads.get(random.nextInt(threads.size())).interrupt();
    count("interrupts", 1);
  }

  static void injectFault(FaultyDisk disk, Random random) {
    switch (random.nextInt(4)) {
      case 0 -> disk.failNextReads(1 + random.nextInt(2));
      case 1 -> disk.failNextWrites(1 + random.nextInt(3));
      case 2 -> disk.failNextFlushes(1);
      default -> disk.shortNextWrite(random.nextInt(4));
    }
  }

  /** Waits for threads, and fails with the first failure of any, or all stacks if one hangs. */
  void await(List<Thread> threads) throws InterruptedException {
    for (Thread thread : threads) {
      thread.join(LENGTH.plus(PATIENCE).toMillis());
      assertThat(thread.isAlive()).as(() -> thread + " hangs:\n" + stacks()).isFalse();
    }
    if (failures.peek() instanceof AssertionError first) {
      throw first;
    }
  }

  private static String stacks() {
    StringBuilder text = new StringBuilder();
    Thread.getAllStackTraces()
        .forEach((thread, stack) -> text.append(thread + " " + Arrays.toString(stack) + "\n"));
    return text.toString();
  }

  /** Checks that no thread of the library is left, and that each of these things did happen. */
  void finish(String... expected) {
    List<Thread> left = new ArrayList<>(Thread.getAllStackTraces().keySet());
    left.removeIf(thread -> earlier.contains(thread) || !thread.getName().startsWith("mintfs-"));
    assertThat(left).isEmpty();
    System.out.println("Soak of " + LENGTH.toSeconds() + " s: " + counts);
    for (String what : expected) {
      assertThat(happened(what)).as(what).isTrue();
    }
  }
}

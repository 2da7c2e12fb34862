package dev.mintfs.hdi.sim;

import static dev.mintfs.hdi.sim.Scheduler.ANTICIPATORY;
import static dev.mintfs.hdi.sim.Scheduler.DEADLINE;
import static dev.mintfs.hdi.sim.Scheduler.ELEVATOR;
import static dev.mintfs.hdi.sim.Scheduler.FAIR;
import static dev.mintfs.hdi.sim.Scheduler.FCFS;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;

final class SchedulerTest {
  private static final int CYLINDER = 256;
  private static final int SECTORS = 200 * CYLINDER;

  /** The queue that operating-system textbooks use, with the head at cylinder 53. */
  private static final List<Integer> TEXTBOOK = List.of(98, 183, 37, 122, 14, 124, 65, 67);

  @Test
  void fcfsKeepsTheOrderOfArrivalAtTheTextbooksCost() throws IOException {
    SimulatedDisk disk = disk(FCFS);
    assertThat(textbookOrder(disk)).isEqualTo(TEXTBOOK);
    assertThat(disk.stats().seekDistance()).isEqualTo(53 + 640);
  }

  @Test
  void elevatorTurnsWhereDeadlineStartsAgainFromTheBottom() throws IOException {
    SimulatedDisk disk = disk(ELEVATOR);
    assertThat(textbookOrder(disk)).containsExactly(65, 67, 98, 122, 124, 183, 37, 14);
    assertThat(disk.stats().seekDistance()).isEqualTo(53 + 299);
    assertThat(textbookOrder(disk(DEADLINE))).containsExactly(65, 67, 98, 122, 124, 183, 14, 37);
  }

  @Test
  void deadlineServesAnExpiredReadThatTheElevatorStarves() throws IOException {
    assertThat(waitBehindAStream(DEADLINE, true)).isBetween(ofMillis(500), ofMillis(550));
    assertThat(waitBehindAStream(ELEVATOR, true)).isGreaterThan(ofSeconds(8));
  }

  @Test
  void deadlineServesAWriteAfterFiveSeconds() throws IOException {
    assertThat(waitBehindAStream(DEADLINE, false)).isBetween(ofMillis(5000), ofMillis(5050));
    assertThat(waitBehindAStream(ELEVATOR, false)).isGreaterThan(ofSeconds(8));
  }

  @Test
  void deadlineTakesAReadBeforeTheWritesThatTheElevatorTakesFirst() throws IOException {
    assertThat(readAfterWrites(DEADLINE, SECTORS - 1)).isLessThan(ofMillis(30));
    assertThat(readAfterWrites(ELEVATOR, SECTORS - 1)).isGreaterThan(ofMillis(400));
  }

  @Test
  void writeInTheWayOfAPreferredReadInheritsItsTurn() throws IOException {
    assertThat(readAfterWrites(DEADLINE, 99 * CYLINDER)).isLessThan(ofMillis(40));
  }

  @Test
  void fairQueuingGivesHalfOfTheTimeToAModestCallerThatFcfsCrowdsOut() throws IOException {
    assertThat(shareOfModestCaller(FAIR)).isBetween(0.4, 0.6);
    assertThat(shareOfModestCaller(FCFS)).isLessThan(0.1);
    assertThat(shareOfModestCaller(DEADLINE)).isLessThan(0.2);
  }

  @Test
  void fairQueuingGivesNoCreditForTimeAway() throws IOException {
    SimulatedDisk disk = disk(FAIR);
    for (int i = 0; i < 100; i++) {
      disk.submitRead(1, (long) i * CYLINDER, sector()).await();
    }
    for (int i = 0; i < 50; i++) {
      disk.submitRead(2, (long) i * CYLINDER, sector());
    }
    Request regular = disk.submitRead(1, SECTORS - 1, sector());
    regular.await();
    assertThat(regular.latency()).isLessThan(ofMillis(70));
  }

  @Test
  void anticipationKeepsTheHeadWithAThinkingReaderWhereDeadlineSeeksBackAndForth()
      throws IOException {
    SimulatedDisk patient = twoReaders(ANTICIPATORY, ofMillis(1), i -> i);
    SimulatedDisk hasty = twoReaders(DEADLINE, ofMillis(1), i -> i);
    assertThat(patient.stats().seekDistance()).isLessThan(hasty.stats().seekDistance() / 20);
    assertThat(patient.elapsed()).isLessThan(hasty.elapsed().multipliedBy(6).dividedBy(10));
    assertThat(patient.stats().worstLatency()).isBetween(ofMillis(500), ofMillis(550));
  }

  @Test
  void anticipationLearnsNotToWaitForSlowOrScatteredReaders() throws IOException {
    assertThat(twoReaders(ANTICIPATORY, ofMillis(9), i -> i).elapsed())
        .isLessThan(twoReaders(DEADLINE, ofMillis(9), i -> i).elapsed().plusMillis(100));
    assertThat(twoReaders(ANTICIPATORY, ofMillis(5), scattered()).elapsed())
        .isLessThan(twoReaders(DEADLINE, ofMillis(5), scattered()).elapsed().plusMillis(200));
  }

  private static List<Integer> textbookOrder(SimulatedDisk disk) throws IOException {
    disk.read(53 * CYLINDER, sector());
    List<Request> requests = new ArrayList<>();
    for (int cylinder : TEXTBOOK) {
      requests.add(disk.submitRead(0, (long) cylinder * CYLINDER, sector()));
    }
    disk.flush();
    requests.sort(Comparator.comparing(Request::finishedAt));
    return requests.stream().map(request -> (int) (request.sector() / CYLINDER)).toList();
  }

  /** One request for the far end, while a reader always has its next sector queued. */
  private static Duration waitBehindAStream(Scheduler scheduler, boolean read) throws IOException {
    SimulatedDisk disk = disk(scheduler);
    Request far =
        read
            ? disk.submitRead(1, SECTORS - 1, sector())
            : disk.submitWrite(1, SECTORS - 1, sector());
    for (int i = 1; i <= 1000; i++) {
      disk.submitRead(2, i, sector()).await();
    }
    far.await();
    return far.latency();
  }

  private static Duration readAfterWrites(Scheduler scheduler, long sector) throws IOException {
    SimulatedDisk disk = disk(scheduler);
    for (int i = 0; i < 100; i++) {
      disk.submitWrite(1, (long) i * CYLINDER, sector());
    }
    Request read = disk.submitRead(2, sector, sector());
    read.await();
    return read.latency();
  }

  /** One caller keeps thirty random reads queued, the other one. */
  private static double shareOfModestCaller(Scheduler scheduler) throws IOException {
    SimulatedDisk disk = disk(scheduler);
    Random random = new Random(1);
    Request[] queued = new Request[31];
    long modest = 0;
    for (int round = 0; round < 1000; round++) {
      for (int i = 0; i < queued.length; i++) {
        if (queued[i] == null || queued[i].isDone()) {
          queued[i] = disk.submitRead(Math.min(i, 1), random.nextInt(SECTORS), sector());
        }
      }
      long before = disk.elapsed().toNanos();
      disk.passUntilCompletion(ofSeconds(1));
      modest += queued[0].isDone() ? disk.elapsed().toNanos() - before : 0;
    }
    return (double) modest / disk.elapsed().toNanos();
  }

  /** Two callers, half of the disk apart, that read, think and read again, 600 times in all. */
  private static SimulatedDisk twoReaders(
      Scheduler scheduler, Duration thinking, IntToLongFunction place) throws IOException {
    SimulatedDisk disk = disk(scheduler);
    Request[] last = new Request[2];
    int[] reads = new int[2];
    while (disk.stats().requests() < 600) {
      for (int i = 0; i < 2; i++) {
        if (last[i] == null
            || (last[i].isDone()
                && last[i].finishedAt().plus(thinking).compareTo(disk.elapsed()) <= 0)) {
          long sector = ((long) i * SECTORS / 2 + place.applyAsLong(reads[i]++)) % SECTORS;
          last[i] = disk.submitRead(i, sector, sector());
        }
      }
      disk.pass(Duration.ofNanos(100_000));
    }
    return disk;
  }

  private static IntToLongFunction scattered() {
    Random random = new Random(1);
    return i -> random.nextInt(SECTORS);
  }

  private static SimulatedDisk disk(Scheduler scheduler) {
    return SimulatedDisk.on(new MemoryDisk(SECTORS * 512L)).scheduler(scheduler).build();
  }

  private static ByteBuffer sector() {
    return ByteBuffer.allocate(512);
  }
}

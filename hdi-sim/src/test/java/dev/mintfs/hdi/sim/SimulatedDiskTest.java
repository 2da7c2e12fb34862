package dev.mintfs.hdi.sim;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class SimulatedDiskTest {
  private final MemoryDisk memory = new MemoryDisk(1020 * 512);

  @Test
  void transferTakesOverheadSeekRotationAndPassage() throws IOException {
    // A turn takes 10 ms and a sector 1 ms. The longest seek crosses 101 cylinders.
    SimulatedDisk disk =
        SimulatedDisk.on(memory)
            .rpm(6000)
            .geometry(1, 10)
            .seekTimes(ofMillis(2), ofMillis(22))
            .overhead(ofMillis(1))
            .build();
    disk.read(3, sectors(2, 0));
    assertThat(disk.elapsed()).isEqualTo(ofMillis(5));
    disk.read(5, sectors(1, 0));
    assertThat(disk.elapsed()).as("the next sector has just gone by").isEqualTo(ofMillis(16));
    disk.read(269, sectors(1, 0));
    assertThat(disk.elapsed()).as("26 cylinders take 12 ms, just in time").isEqualTo(ofMillis(30));
    disk.read(2, sectors(1, 0));
    assertThat(disk.elapsed()).as("the way back is 1 ms too long").isEqualTo(ofMillis(53));
    assertThat(disk.stats().seekDistance()).isEqualTo(52);
    assertThat(disk.stats().worstLatency()).isEqualTo(ofMillis(23));
    assertThat(disk.stats().meanLatency()).isEqualTo(ofMillis(53).dividedBy(4));
  }

  @Test
  void requestEndsWhileItsCallerDoesSomethingElse() throws IOException {
    SimulatedDisk disk = SimulatedDisk.on(memory).build();
    Request write = disk.submitWrite(0, 1000, sectors(1, 7));
    disk.pass(ofMillis(1));
    assertThat(write.isDone()).isFalse();
    assertThat(memory.toByteArray()).containsOnly(0);
    assertThatThrownBy(write::latency).isInstanceOf(IllegalStateException.class);
    disk.pass(ofMillis(99));
    assertThat(write.latency()).isLessThan(ofMillis(30));
    assertThat(memory.toByteArray()[1000 * 512]).isEqualTo((byte) 7);
    assertThat(disk.elapsed()).isEqualTo(ofMillis(100));
  }

  @Test
  void neighboursBecomeOneFasterTransfer() throws IOException {
    RecordingDisk below = new RecordingDisk(memory);
    SimulatedDisk merging = SimulatedDisk.on(below).scheduler(Scheduler.FCFS).build();
    SimulatedDisk plain = SimulatedDisk.on(memory).merging(false).build();
    for (SimulatedDisk disk : List.of(merging, plain)) {
      for (int sector : List.of(12, 10, 14, 11, 13)) {
        disk.submitWrite(sector, sector, sectors(1, sector));
      }
      disk.flush();
    }
    assertThat(below.transfers()).extracting(RecordingDisk.Transfer::count).containsExactly(5, 0);
    assertThat(merging.stats().requests()).isEqualTo(5);
    assertThat(merging.stats().transfers()).isEqualTo(1);
    assertThat(plain.stats().transfers()).isEqualTo(5);
    assertThat(merging.elapsed().multipliedBy(10)).isLessThan(plain.elapsed());
  }

  @ParameterizedTest
  @EnumSource
  void overlappingRequestsKeepTheirOrderAndNoneCrossesAFlush(Scheduler scheduler)
      throws IOException {
    record Issued(Request request, int from, int to, int flushesBefore) {}
    SimulatedDisk disk = SimulatedDisk.on(memory).geometry(1, 8).scheduler(scheduler).build();
    Random random = new Random(5);
    byte[] model = memory.toByteArray();
    List<Issued> issued = new ArrayList<>();
    List<ByteBuffer> read = new ArrayList<>();
    List<ByteBuffer> expected = new ArrayList<>();
    int flushes = 0;
    for (int i = 0; i < 2000; i++) {
      int from = random.nextInt(100);
      int to = from + 1 + random.nextInt(4);
      ByteBuffer buffer = sectors(to - from, i);
      Request request;
      if (random.nextBoolean()) {
        buffer.get(0, model, from * 512, buffer.remaining());
        request = disk.submitWrite(i % 3, from, buffer);
      } else {
        read.add(buffer.duplicate());
        expected.add(ByteBuffer.wrap(Arrays.copyOfRange(model, from * 512, to * 512)));
        request = disk.submitRead(i % 3, from, buffer);
      }
      issued.add(new Issued(request, from, to, flushes));
      if (random.nextInt(60) == 0) {
        disk.submitFlush();
        flushes++;
      }
      disk.pass(ofMillis(random.nextInt(20)));
    }
    disk.flush();
    assertThat(read).isEqualTo(expected);
    assertThat(memory.toByteArray()).isEqualTo(model);
    int passes = 0;
    for (int i = 0; i < issued.size(); i++) {
      Issued later = issued.get(i);
      for (Issued earlier : issued.subList(0, i)) {
        if (later.request.finished <= earlier.request.finished) {
          passes++;
          assertThat(later.flushesBefore).isEqualTo(earlier.flushesBefore);
          assertThat(later.from >= earlier.to || earlier.from >= later.to).isTrue();
        }
      }
    }
    assertThat(passes).isGreaterThan(100);
  }

  @Test
  void badSectorFailsOnlyItsOwnPartOfAMergedTransfer() throws IOException {
    FaultyDisk faulty = new FaultyDisk(memory);
    faulty.badSectors(11, 1);
    SimulatedDisk disk = SimulatedDisk.on(faulty).build();
    Request bad = disk.submitWrite(0, 11, sectors(1, 1));
    Request good = disk.submitWrite(1, 12, sectors(1, 2));
    good.await();
    assertThatThrownBy(bad::await).hasMessage("cannot write sector 11");
    assertThat(memory.toByteArray()[12 * 512]).isEqualTo((byte) 2);
  }

  @Test
  void writesStayBehindUpToTheLimitAndTheFlushTellsOfAFailure() throws IOException {
    FaultyDisk faulty = new FaultyDisk(memory);
    faulty.badSectors(10, 1);
    SimulatedDisk disk = SimulatedDisk.on(faulty).writeBehind(2).build();
    disk.write(10, sectors(1, 1));
    disk.write(20, sectors(1, 1));
    assertThat(disk.elapsed()).isEqualTo(Duration.ZERO);
    disk.write(30, sectors(1, 1));
    assertThat(disk.stats().requests()).isEqualTo(1);
    assertThatThrownBy(disk::flush).hasMessage("a queued write failed: cannot write sector 10");
    disk.flush();
  }

  @Test
  void mistakesAreRefusedAtOnce() throws IOException {
    SimulatedDisk disk = SimulatedDisk.on(memory).writeBehind(8).build();
    assertThatThrownBy(() -> disk.write(1019, sectors(2, 0))).hasMessageContaining("outside");
    assertThatThrownBy(() -> disk.read(0, ByteBuffer.allocate(5))).hasMessageContaining("whole");
    assertThatThrownBy(() -> disk.pass(ofMillis(-1))).hasMessageContaining("cannot go back");
    memory.setReadOnly(true);
    assertThatThrownBy(() -> disk.write(0, sectors(1, 0))).hasMessageContaining("read-only");
    disk.close();
    assertThatThrownBy(() -> disk.read(0, sectors(1, 0))).hasMessageContaining("closed");
  }

  @Test
  void closingCompletesTheQueueIntoAnImageFile(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("disk.img");
    try (Disk disk = SimulatedDisk.on(ImageFile.at(file).create(4096)).writeBehind(8).build()) {
      disk.write(0, sectors(8, 9));
    }
    assertThat(Files.readAllBytes(file)).hasSize(4096).containsOnly(9);
  }

  @ParameterizedTest
  @EnumSource
  void threadsReadWhatTheyWrote(Scheduler scheduler) throws Exception {
    SimulatedDisk disk = SimulatedDisk.on(memory).scheduler(scheduler).writeBehind(16).build();
    List<Callable<Void>> callers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      int own = i;
      callers.add(
          () -> {
            for (int round = 0; round < 500; round++) {
              ByteBuffer back = sectors(1, -1);
              disk.write(round % 50 * 4L + own, sectors(1, round));
              disk.read(round % 50 * 4L + own, back);
              assertThat(back.flip()).isEqualTo(sectors(1, round));
            }
            return null;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(callers.size());
    try {
      for (Future<Void> result : threads.invokeAll(callers)) {
        result.get();
      }
    } finally {
      threads.shutdown();
    }
    assertThat(disk.stats().requests()).isEqualTo(4000);
  }

  static ByteBuffer sectors(int count, int fill) {
    byte[] bytes = new byte[count * 512];
    Arrays.fill(bytes, (byte) fill);
    return ByteBuffer.wrap(bytes);
  }
}

package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares the cache with a plain byte array. Each thread owns a stripe of every drive and changes
 * only that, but its units reach into its neighbours' stripes.
 */
@Timeout(value = 900, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ByteArrayModelTest {
  private static final int DRIVES = 3;
  private static final int STRIPE = 24;
  private static final int OPERATIONS = Boolean.getBoolean("mintfs.long") ? 400_000 : 8_000;

  private final AtomicBoolean failing = new AtomicBoolean();
  private BlockCache bio;

  private record Subject(Di di, RamDevice device, ByteBuffer model) {}

  @ParameterizedTest
  @CsvSource({
    "1, 1, 8192, ADAPTIVE, false",
    "2, 1, 200000, LRU, true",
    "3, 4, 24576, ADAPTIVE, true",
    "4, 4, 24576, CLOCK, false",
    "5, 8, 65536, LRU, true",
    "6, 8, 1000000, ADAPTIVE, true"
  })
  void theCacheAndTheDiskHoldWhatWasWritten(
      long seed, int threads, int budget, Policy policy, boolean faults) throws Exception {
    bio = BlockCache.builder().budget(budget).policy(policy).build();
    List<Subject> subjects = new ArrayList<>();
    for (int drive = 0; drive < DRIVES; drive++) {
      subjects.add(subject(drive, threads * STRIPE, new Random(seed + drive)));
    }
    failing.set(faults);
    List<FutureTask<Void>> tasks = new ArrayList<>();
    for (int thread = 0; thread < threads; thread++) {
      Worker worker = new Worker(new Random(seed * 100 + thread), thread * STRIPE, subjects);
      tasks.add(CacheFixture.inAnotherThread(worker));
    }
    for (FutureTask<Void> task : tasks) {
      task.get();
    }
    failing.set(false);
    assertThat(bio.stats().lockedUnits() + bio.stats().residentUnits()).isZero();
    try {
      bio.close();
    } catch (MintException e) {
      assertThat(e).hasMessageContaining("an earlier write-back failed");
      bio.close();
    }
    assertThat(bio.stats().usedBytes()).isZero();
    for (Subject subject : subjects) {
      assertThat(ByteBuffer.wrap(subject.device.contents())).isEqualTo(subject.model);
    }
  }

  private Subject subject(int drive, int sectors, Random random) throws IOException {
    RamDevice device = new RamDevice(sectors);
    device.logging = false;
    RamDevice.Hook hook =
        (sector, buffer) -> {
          if (failing.get() && random.nextInt(40) == 0) {
            throw new IOException("a passing fault");
          }
          if (random.nextInt(100) == 0) {
            LockSupport.parkNanos(1);
          }
        };
    device.onRead = hook;
    device.onWrite = hook;
    device.onFlush = hook;
    return new Subject(
        bio.resDi(drive, 0, sectors, device), device, ByteBuffer.wrap(device.contents()));
  }

  private final class Worker implements Callable<Void> {
    private final Random random;
    private final int first;
    private final List<Subject> subjects;

    Worker(Random random, int first, List<Subject> subjects) {
      this.random = random;
      this.first = first;
      this.subjects = subjects;
    }

    @Override
    public Void call() {
      for (int i = 0; i < OPERATIONS; i++) {
        if (random.nextInt(50) == 0) {
          Thread.currentThread().interrupt();
        }
        try {
          step(subjects.get(random.nextInt(DRIVES)));
        } catch (IOException e) {
          assertThat(e).hasMessageContaining("a passing fault");
        }
        Thread.interrupted();
      }
      return null;
    }

    private void step(Subject subject) throws IOException {
      Di di = subject.di;
      int sector = first + random.nextInt(STRIPE);
      int size = 512 * (int) Math.min(1 << random.nextInt(3), di.size() - sector);
      int run = 1 + random.nextInt(first + STRIPE - sector);
      switch (random.nextInt(12)) {
        case 0, 1 -> verify(subject, sector, bio.read(di, sector, size).data());
        case 2, 3 -> change(subject, sector, bio.read(di, sector, size));
        case 4 -> overwrite(subject, sector, Math.min(size, run * 512));
        case 5 -> {
          ByteBuffer buffer = ByteBuffer.allocate(run * 512);
          bio.lRead(di, sector, run, 512, buffer);
          verify(subject, sector, buffer.flip());
        }
        case 6 -> writeRun(subject, sector, run);
        case 7 -> {
          try (LockedUnit locked = bio.lock(bio.read(di, sector, size))) {
            change(subject, sector, bio.read(di, sector, 512));
            change(subject, sector, locked);
          }
        }
        case 8 -> {
          Unit resident = bio.getResident(di, sector, size);
          try {
            writeRun(subject, sector, run);
            change(subject, sector, resident);
          } finally {
            bio.relResident(resident);
          }
        }
        case 9 -> bio.preRead(di, random.longs(6, 0, di.size()).toArray(), size);
        case 10 -> {
          Unit unit = bio.lookup(di, sector, size);
          if (unit != null) {
            verify(subject, sector, unit.data());
          }
        }
        default -> {
          if (random.nextInt(10) == 0) {
            bio.syncDrv(di);
            verify(subject, 0, ByteBuffer.wrap(subject.device.contents()));
          }
        }
      }
    }

    private void change(Subject subject, int sector, Unit unit) throws IOException {
      verify(subject, sector, unit.data());
      int at = random.nextInt(Math.min(unit.size(), (first + STRIPE - sector) * 512) - 7);
      long value = random.nextLong();
      unit.data().putLong(at, value);
      subject.model.putLong(sector * 512 + at, value);
      switch (random.nextInt(8)) {
        case 0 -> bio.write(unit);
        case 1, 2, 3 -> bio.markModified(unit, random.nextInt(4));
        default -> bio.markModified(unit);
      }
    }

    private void overwrite(Subject subject, int sector, int size) throws IOException {
      Unit unit = bio.getUnit(subject.di, sector, size);
      byte[] bytes = randomBytes(size);
      unit.data().put(bytes);
      subject.model.put(sector * 512, bytes);
      bio.markModified(unit);
    }

    /** A failed write leaves its range undefined, so it is repeated until it succeeds. */
    private void writeRun(Subject subject, int sector, int run) {
      byte[] bytes = randomBytes(run * 512);
      subject.model.put(sector * 512, bytes);
      while (true) {
        try {
          bio.lWrite(subject.di, sector, run, 512, ByteBuffer.wrap(bytes));
          return;
        } catch (IOException e) {
          assertThat(e).hasMessageContaining("a passing fault");
        }
      }
    }

    private byte[] randomBytes(int length) {
      byte[] bytes = new byte[length];
      new SplittableRandom(random.nextLong()).nextBytes(bytes);
      return bytes;
    }

    /** Compares the part of some bytes that lies in this thread's stripe. */
    private void verify(Subject subject, int sector, ByteBuffer bytes) {
      int start = Math.max(sector, first) * 512;
      int length = Math.min(sector * 512 + bytes.limit(), (first + STRIPE) * 512) - start;
      int wrong =
          bytes.slice(start - sector * 512, length).mismatch(subject.model.slice(start, length));
      assertThat(wrong).as("first wrong byte after byte %d of %s", start, subject.di).isEqualTo(-1);
    }
  }
}

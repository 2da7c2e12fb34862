package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.hdi.Attachment;
import dev.mintfs.hdi.DiskController;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.xhdi.TargetInfo.Flag;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Test;

/**
 * Threads work on three removable drives of one small cache, while they are interrupted, transfers
 * fail and media are torn out. Every sector written names its medium, its place and its version.
 */
class CacheSoakTest {
  private static final int DRIVES = 3;
  private static final int THREADS_A_DRIVE = 4;
  private static final int SECTORS_A_THREAD = 128;
  private static final int SECTORS = THREADS_A_DRIVE * SECTORS_A_THREAD;

  private final Soak soak =
      new Soak("operations", "interrupts", "injected errors", "media changes");
  private final DiskController controller = new DiskController();
  private final BlockCache bio = BlockCache.builder(controller).budget(100 << 10).build();
  private final AtomicInteger media = new AtomicInteger();

  @Test
  void whatWasSyncedIsOnItsOwnMediumAndNothingLeaks() throws Exception {
    List<Bay> bays = new ArrayList<>();
    List<Thread> threads = new ArrayList<>();
    for (int drive = 0; drive < DRIVES; drive++) {
      Bay bay = new Bay();
      bays.add(bay);
      for (int share = 0; share < THREADS_A_DRIVE; share++) {
        int first = share * SECTORS_A_THREAD;
        Random random = new Random(Soak.SEED * 100 + threads.size());
        threads.add(soak.start("drive " + drive, () -> bay.work(first, random)));
      }
    }
    soak.await(List.of(soak.start("mischief", () -> disturb(bays, threads))));
    soak.await(threads);
    assertThat(bio.stats().lockedUnits()).isZero();
    assertThat(bio.stats().residentUnits()).isZero();
    for (Bay bay : bays) {
      bay.retire();
    }
    assertThat(bio.stats().usedBytes()).isZero();
    soak.count("evictions", bio.stats().evictions());
    soak.count("blocks read ahead", bio.stats().prefetched());
    bio.close();
    soak.finish("operations", "interrupts", "injected errors", "media changes", "evictions");
  }

  private void disturb(List<Bay> bays, List<Thread> threads) throws Exception {
    Random random = new Random(Soak.SEED);
    for (int step = 1; soak.goesOn(); step++) {
      Bay bay = bays.get(random.nextInt(DRIVES));
      soak.interruptOne(threads, random);
      Soak.injectFault(bay.medium.faulty, random);
      if (step % 16 == 0) {
        bay.exchange();
      }
      Thread.sleep(1);
    }
  }

  /** A removable device, and the DI of the medium in it. */
  private final class Bay {
    private final ReadWriteLock lock = new ReentrantReadWriteLock();
    private volatile Medium medium = new Medium();
    private final Attachment device = controller.attachRemovable(medium.faulty);
    private Di di = bio.getDi(device.wholeDrive());

    Bay() throws IOException {}

    void work(int first, Random random) throws IOException {
      while (soak.goesOn()) {
        lock.readLock().lock();
        try {
          medium.operate(di, first, random);
        } catch (MintException e) {
          assertThat(e.code()).isIn(ErrorCode.EREAD, ErrorCode.EWRITE, ErrorCode.ECHMEDIA);
          soak.count("failed with " + e.code(), 1);
        } finally {
          lock.readLock().unlock();
        }
        soak.count("operations", 1);
      }
    }

    /** Changes the medium under the threads, who go on with the old DI for a moment. */
    void exchange() throws Exception {
      Medium next = new Medium();
      device.forceInsert(next.faulty);
      Thread.sleep(1);
      lock.writeLock().lock();
      try {
        retire();
        assertThat(next.disk.toByteArray()).as("the new medium").isEqualTo(new byte[SECTORS * 512]);
        medium = next;
        di = bio.getDi(device.wholeDrive());
      } finally {
        lock.writeLock().unlock();
      }
      soak.count("media changes", 1);
    }

    void retire() throws IOException {
      bio.invalidate(di);
      bio.freeDi(di);
      assertThat(controller.inqTarget(device.target()).flags()).doesNotContain(Flag.LOCKED);
      medium.check(ByteBuffer.wrap(medium.disk.toByteArray()), 0, SECTORS, medium.synced);
      soak.count("injected errors", medium.faulty.failures());
    }
  }

  /** A disk and its model. Each thread has sectors of its own. */
  private final class Medium {
    final long number = media.incrementAndGet();
    final MemoryDisk disk = new MemoryDisk(SECTORS * 512);
    final FaultyDisk faulty = new FaultyDisk(disk);

    /**
     * For each sector, the last version that was offered, that was accepted, and that was synced.
     */
    final int[] offered = new int[SECTORS];

    final int[] accepted = new int[SECTORS];
    final int[] synced = new int[SECTORS];

    void operate(Di di, int first, Random random) throws IOException {
      int kind = random.nextInt(20);
      int count = kind < 4 ? 1 + random.nextInt(40) : 1 << random.nextInt(3);
      int at = first + random.nextInt(SECTORS_A_THREAD - count + 1);
      int size = count * 512;
      switch (kind) {
        case 0, 1 -> {
          ByteBuffer run = ByteBuffer.allocate(size);
          bio.lRead(di, at, count, 512, run);
          check(run, at, count, accepted);
        }
        case 2, 3 -> {
          bio.lWrite(di, at, count, 512, stamp(ByteBuffer.allocate(size), at, count));
          accept(at, count);
        }
        case 4 -> {
          bio.syncDrv(di);
          System.arraycopy(accepted, first, synced, first, SECTORS_A_THREAD);
        }
        case 5 -> bio.preRead(di, new long[] {at, at + count, random.nextInt(SECTORS)}, size);
        case 6 -> {
          try (LockedUnit unit = bio.lock(bio.read(di, at, size))) {
            bio.read(di, random.nextInt(SECTORS), 512);
            change(unit, at, count, random);
          }
        }
        case 7 -> {
          Unit unit = bio.getResident(di, at, size);
          try {
            change(unit, at, count, random);
          } finally {
            bio.relResident(unit);
          }
        }
        case 8, 9 -> change(bio.getUnit(di, at, size), at, count, random);
        case 10, 11, 12 -> change(bio.read(di, at, size), at, count, random);
        default -> check(bio.read(di, at, size).data(), at, count, accepted);
      }
    }

    private void change(Unit unit, int at, int count, Random random) throws IOException {
      stamp(unit.data(), at, count);
      bio.markModified(unit, random.nextInt(Bio.MAX_RANK / 4));
      accept(at, count);
    }

    private void accept(int at, int count) {
      System.arraycopy(offered, at, accepted, at, count);
    }

    private ByteBuffer stamp(ByteBuffer bytes, int at, int count) {
      for (int i = 0; i < count; i++) {
        long stamp = stampOf(at + i, ++offered[at + i]);
        bytes.putLong(i * 512, stamp).putLong(i * 512 + 504, stamp);
      }
      return bytes;
    }

    void check(ByteBuffer bytes, int at, int count, int[] least) {
      for (int i = 0; i < count; i++) {
        int sector = at + i;
        long stamp = bytes.getLong(i * 512);
        int version = (int) stamp & 0xFFFFFF;
        if (stamp != stampOf(sector, version)
            || stamp != bytes.getLong(i * 512 + 504)
            || version < least[sector]
            || version > offered[sector]) {
          throw new AssertionError(
              "sector %d of medium %d holds %x, not a version from %d to %d"
                  .formatted(sector, number, stamp, least[sector], offered[sector]));
        }
      }
    }

    private long stampOf(long sector, int version) {
      return version == 0 ? 0 : number << 40 | sector << 24 | version;
    }
  }
}

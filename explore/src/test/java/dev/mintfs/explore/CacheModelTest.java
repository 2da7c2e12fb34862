package dev.mintfs.explore;

import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.cache.Policy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Lincheck tries the interleavings of a hit, which takes no lock, with what can take its unit away.
 * Each block holds one number.
 */
@Tag("explore")
final class CacheModelTest {
  private static final int INTERLEAVINGS = Integer.getInteger("mintfs.interleavings", 400);
  private static final int BLOCK = 512;
  private static final int CACHED = 4;

  private interface Work {
    void on(Scene scene) throws IOException;
  }

  @Test
  void aUnitThatWasHitStaysTheCachedOneThroughEviction() {
    race(Scene::findsTheUnitThatItHolds, Scene::evict, scene -> {});
  }

  @Test
  void aLockedUnitStaysTheCachedOneThroughEviction() {
    race(
        scene -> {
          try (LockedUnit locked = scene.bio.lock(scene.unit(0))) {
            scene.unit(7);
            require(scene.unit(0) == locked, "a locked unit was evicted");
          }
        },
        Scene::evict,
        scene -> {});
  }

  @Test
  void aChangeAfterAHitSurvivesEviction() {
    race(scene -> scene.put(0, 1), Scene::evict, scene -> scene.requireStored(0, 1));
  }

  @Test
  void aChangeSurvivesTheWriteBackOfTheOneBefore() {
    race(
        scene -> {
          scene.put(0, 1);
          scene.put(0, 2);
        },
        scene -> {
          scene.bio.syncDrv(scene.di);
          scene.evict();
        },
        scene -> scene.requireStored(0, 2));
  }

  @Test
  void aSyncCoversWhatWasMarkedBeforeIt() {
    race(
        scene -> {
          scene.put(0, 1);
          scene.bio.syncDrv(scene.di);
          require(scene.disk.get(0) == 1, "a sync returned before the write");
        },
        scene -> {
          scene.put(1, 1);
          scene.bio.syncDrv(scene.di);
        },
        scene -> scene.requireStored(1, 1));
  }

  @Test
  void twoHitsOfOneUnitDuringEvictionBothHoldIt() {
    race(
        Scene::findsTheUnitThatItHolds,
        scene -> {
          scene.findsTheUnitThatItHolds();
          scene.evict();
        },
        scene -> scene.requireStored(0, 0));
  }

  @Test
  void nothingOlderIsReadAfterAnInvalidation() {
    race(
        scene -> {
          int before = scene.get(0);
          require(scene.get(0) >= before, "a read went back in time");
        },
        scene -> {
          scene.disk.set(0, 1);
          scene.bio.invalidate(scene.di);
          require(scene.get(0) == 1, "an invalid unit was hit");
        },
        scene -> scene.requireStored(0, 1));
  }

  @Test
  void aLoadDoesNotHideADirectWrite() {
    race(
        scene -> scene.unit(5),
        scene -> scene.bio.lWrite(scene.di, 5, 1, BLOCK, ByteBuffer.allocate(BLOCK).putInt(0, 1)),
        scene -> scene.requireStored(5, 1));
  }

  private static void race(Work one, Work other, Work afterwards) {
    Lincheck.runConcurrentTest(
        INTERLEAVINGS,
        () -> {
          try {
            Scene scene = new Scene();
            Thread first = new Thread(() -> scene.run(one));
            Thread second = new Thread(() -> scene.run(other));
            first.start();
            second.start();
            first.join();
            second.join();
            if (scene.failure != null) {
              throw new AssertionError(scene.failure);
            }
            afterwards.on(scene);
          } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
          }
        });
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new AssertionError(otherwise);
    }
  }

  /** A full cache, in which block 0 is the next to go. */
  private static final class Scene implements Device {
    final AtomicIntegerArray disk = new AtomicIntegerArray(8);
    final BlockCache bio =
        BlockCache.builder()
            .budget(CACHED * BLOCK)
            .policy(Policy.CLOCK)
            .maxCachedRun(0)
            .readAhead(false)
            .backgroundWriteBack(false)
            .clock(() -> Instant.EPOCH)
            .build();
    final Di di = bio.resDi(0, 0, 8, this);
    volatile Throwable failure;

    Scene() throws IOException {
      for (int block = 0; block < CACHED; block++) {
        unit(block);
      }
      bio.syncDrv(di);
    }

    void run(Work work) {
      try {
        work.on(this);
      } catch (IOException | RuntimeException | AssertionError e) {
        failure = e;
      }
    }

    Unit unit(int block) throws IOException {
      return bio.read(di, block, BLOCK);
    }

    int get(int block) throws IOException {
      return unit(block).data().getInt(0);
    }

    void put(int block, int value) throws IOException {
      Unit unit = unit(block);
      unit.data().putInt(0, value);
      bio.markModified(unit);
    }

    void evict() throws IOException {
      unit(4);
    }

    void findsTheUnitThatItHolds() throws IOException {
      Unit held = unit(0);
      require(bio.lookup(di, 0, BLOCK) == held, "a unit was evicted while it was valid");
    }

    void requireStored(int block, int value) throws IOException {
      require(get(block) == value, "the cache has lost a change");
      bio.syncDrv(di);
      require(disk.get(block) == value, "the disk has not got a change");
    }

    @Override
    public void read(long sector, ByteBuffer buffer) {
      for (int at = buffer.position(); at < buffer.limit(); at += BLOCK) {
        buffer.putInt(at, disk.get((int) sector++));
      }
      buffer.position(buffer.limit());
    }

    @Override
    public void write(long sector, ByteBuffer buffer) {
      for (int at = buffer.position(); at < buffer.limit(); at += BLOCK) {
        disk.set((int) sector++, buffer.getInt(at));
      }
      buffer.position(buffer.limit());
    }
  }
}

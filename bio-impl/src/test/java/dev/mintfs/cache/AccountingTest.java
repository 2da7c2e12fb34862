package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.LockedUnit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the cache says of itself, and where its limits lie to the byte. */
class AccountingTest extends CacheFixture {
  @Test
  void theCountersAgreeWithWhatTheDeviceSaw() throws IOException {
    open(builder -> builder.readAheadExecutor(Runnable::run));
    assertThat(bio.stats().hitRatio()).isZero();
    bio.read(di, 0, 2048);
    bio.lock(bio.read(di, 0, 2048));
    modify(10, 1);
    modify(11, 1);
    modify(20, 1);
    bio.syncDrv(di);
    modify(20, 2);
    bio.getResident(di, 30, 1024);
    bio.preRead(di, new long[] {40, 41, 42}, 512);
    firstByteOf(41);

    CacheStats stats = bio.stats();

    assertThat(String.join(" ", device.takeLog()))
        .isEqualTo("R0+4 R10+1 R11+1 R20+1 W10+2 W20+1 F R30+2 R40+3");
    assertThat(stats).hasToString("3 hits, 5 misses, 0 evictions, 6 reads, 2 writes, 1 flushes");
    assertThat(
            List.of(stats.hits(), stats.misses(), stats.reads(), stats.writes(), stats.flushes()))
        .containsExactly(3L, 5L, 6L, 2L, 1L);
    assertThat(List.of(stats.bytesRead(), stats.bytesWritten())).containsExactly(6144L, 1536L);
    assertThat(List.of(stats.prefetched(), stats.prefetchesUsed())).containsExactly(3L, 1L);
    assertThat(stats.units()).isEqualTo(8);
    assertThat(List.of(stats.dirtyUnits(), stats.lockedUnits(), stats.residentUnits()))
        .containsOnly(1L);
    assertThat(stats.usedBytes()).as("units and one copy").isEqualTo(2048 + 7 * 512);
  }

  @Test
  void aRunCountsAHitForEachUnitAndAMissForEachOtherBlock() throws IOException {
    bio.read(di, 6, 2048);
    bio.read(di, 14, 2048);

    bio.lRead(di, 8, 4, 1024, ByteBuffer.allocate(4096));

    assertThat(List.of(bio.stats().hits(), bio.stats().misses())).containsExactly(2L, 2L + 2);
    assertThat(device.takeLog()).endsWith("R10+4");
  }

  @Test
  void aFullCacheEvictsOneUnitForEachMiss() throws IOException {
    open(builder -> builder.budget(8 * 512));
    for (int sector = 0; sector < 20; sector++) {
      firstByteOf(sector);
    }

    assertThat(List.of(bio.stats().units(), bio.stats().evictions())).containsExactly(8L, 12L);
  }

  @Test
  void thousandsOfUnitsAreAllFoundAgain() throws IOException {
    open(builder -> builder.budget(4 << 20));
    for (int sector = 0; sector < 8000; sector++) {
      bio.read(di, sector * 7 % 4000, 512);
    }

    assertThat(List.of(bio.stats().hits(), bio.stats().reads())).containsOnly(4000L);
  }

  @ParameterizedTest
  @CsvSource({"1048576, 2048, 4", "16384, 32768, 4", "1048576, 0, 0"})
  void runsAreCachedUpToTheirLimitOrAnEighthOfTheBudget(int budget, int limit, int blocks)
      throws IOException {
    open(builder -> builder.budget(budget).maxCachedRun(limit));

    bio.lRead(di, 0, blocks + 1, 512, ByteBuffer.allocate(4096));
    bio.lWrite(di, 10, blocks + 1, 512, ByteBuffer.allocate(4096));
    assertThat(bio.stats().units()).isZero();
    bio.lRead(di, 20, blocks, 512, ByteBuffer.allocate(4096));
    bio.lWrite(di, 30, blocks, 512, ByteBuffer.allocate(4096));

    assertThat(bio.stats().units()).isEqualTo(2L * blocks);
    assertThat(device.takeLog()).hasSize(blocks == 0 ? 2 : 3);
  }

  @Test
  void aSyncMergesUpTo256KiB() throws IOException {
    open(builder -> builder.budget(8 << 20));
    for (int sector = 100; sector < 700; sector++) {
      bio.lWrite(di, sector, 1, 512, filled(512, 1));
    }
    bio.syncDrv(di);

    assertThat(device.takeLog()).containsExactly("W100+512", "W612+88", "F");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCallerWhoPassesTheDirtyLimitWritesDownToHalfOfIt(boolean byDefault) throws IOException {
    open(builder -> byDefault ? builder.budget(80 * 512) : builder.dirtyLimit(20 * 512));
    for (int sector = 0; sector < 20; sector++) {
      modify(sector, 1, 0);
    }
    assertThat(bio.stats().dirtyUnits()).isEqualTo(20);

    modify(20, 1, 0);

    assertThat(bio.stats().dirtyUnits()).isEqualTo(10);
    assertThat(device.takeLog()).endsWith("W0+11");
  }

  @ParameterizedTest
  @CsvSource({"20, 15", "21, 10"})
  void aRoundAboveHalfTheDirtyLimitWritesDownToAQuarter(int dirty, int left) throws IOException {
    open(builder -> builder.dirtyLimit(40 * 512).maxDirtyAge(Duration.ofDays(1)));
    for (int sector = 0; sector < dirty; sector++) {
      modify(sector, 1);
    }

    bio.runLazyWriter();

    assertThat(bio.stats().dirtyUnits()).isEqualTo(left);
  }

  @Test
  void settingsAreTakenUpToTheirBoundsAndNoFurther() throws IOException {
    open(builder -> builder.budget(512).dirtyLimit(0).maxDirtyAge(Duration.ZERO));
    modify(7, 99, 0);
    assertThat(device.firstByteOf(7)).isEqualTo(99);

    BlockCache.Builder builder = BlockCache.builder();
    for (Runnable wrong :
        List.<Runnable>of(
            () -> builder.budget(511),
            () -> builder.dirtyLimit(-1),
            () -> builder.maxCachedRun(-1),
            () -> builder.maxDirtyAge(Duration.ofMillis(-1)),
            () -> builder.revision(-1),
            () -> builder.revision(Bio.REVISION + 1))) {
      assertThatIllegalArgumentException().isThrownBy(wrong::run);
    }
  }

  @Test
  void aUnitCanBeEvictedHoweverItCameAndWhoeverHeldIt() throws IOException {
    open(builder -> builder.budget(16 * 512).policy(Policy.LRU).readAheadExecutor(Runnable::run));
    bio.lWrite(di, 1, 1, 512, filled(512, 1));
    bio.preRead(di, new long[] {2, 3}, 512);
    firstByteOf(2);
    bio.relResident(bio.getResident(di, 4, 512));
    try (LockedUnit locked = bio.lock(bio.read(di, 5, 512))) {
      churn();
      assertThat(locked.data().get(0)).isEqualTo((byte) 5);
    }

    churn();

    for (int sector = 1; sector <= 5; sector++) {
      assertThat(bio.lookup(di, sector, 512)).as("sector " + sector).isNull();
    }
    assertThat(bio.stats().units()).isEqualTo(16);
  }

  @Test
  void whatWasReadAheadWaitsUntilHalfACacheHasGoneBy() throws IOException {
    open(builder -> builder.budget(64 * 512).policy(Policy.LRU).readAheadExecutor(Runnable::run));
    churn();
    bio.preRead(di, new long[] {1, 3}, 512);
    for (int sector = 100; sector < 140; sector++) {
      firstByteOf(sector);
      if (sector == 125) {
        assertThat(bio.lookup(di, 1, 512)).isNotNull();
      }
    }

    assertThat(bio.lookup(di, 3, 512)).isNull();
  }

  @Test
  void theDefaultPolicyKnowsABlockThatComesBack() throws IOException {
    open(builder -> builder.budget(100 * 512));
    churn();
    for (int i = 0; i < 80 * 50; i++) {
      firstByteOf(i % 80);
    }

    CacheStats stats = bio.stats();
    assertThat(stats.misses()).as("the first loop, and a few passes").isLessThan(600 + 5 * 80);
    assertThat(stats.hitRatio()).isEqualTo(stats.hits() / 4600.0);
  }
}

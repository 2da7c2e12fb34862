package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Plain models of the cache, in runs that are the same each time. */
class OneThreadModelTest extends CacheFixture {
  @ParameterizedTest
  @EnumSource(names = {"LRU", "CLOCK"})
  void aClassicPolicyMissesWhereAListDoes(Policy policy) throws IOException {
    open(builder -> builder.budget(8 * 512).policy(policy));
    Deque<Integer> order = new ArrayDeque<>();
    Set<Integer> referenced = new HashSet<>();
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      int sector = random.nextInt(14);
      boolean hit = order.contains(sector);
      if (hit && policy == Policy.CLOCK) {
        referenced.add(sector);
      } else {
        order.remove(sector);
        while (order.size() == 8) {
          int oldest = order.remove();
          if (referenced.remove(oldest)) {
            order.add(oldest);
          }
        }
        order.add(sector);
      }

      assertThat(firstByteOf(sector)).isEqualTo(sector);
      assertThat(device.takeLog().isEmpty()).isEqualTo(hit);
    }
  }

  /** The sectors lie around byte 32768, where the index of units has a border. */
  @ParameterizedTest
  @CsvSource({"16384, 1024", "1048576, 0", "1048576, 2048"})
  void overlappingUnitsAndRunsAllShowOneArray(int budget, int cachedRun) throws IOException {
    open(
        builder -> builder.budget(budget).maxCachedRun(cachedRun).readAheadExecutor(Runnable::run));
    ByteBuffer model = ByteBuffer.wrap(device.contents());
    Deque<LockedUnit> held = new ArrayDeque<>();
    Random random = new Random(budget + cachedRun);
    for (int i = 0; i < 1200; i++) {
      int sector = 56 + random.nextInt(14);
      int blocks = 1 + random.nextInt(4);
      ByteBuffer range = model.slice(sector * 512, blocks * 512);
      switch (random.nextInt(12)) {
        case 0, 1 -> held.add(bio.lock(bio.read(di, sector, range.limit())));
        case 2 -> change(bio.read(di, sector, range.limit()), model, random);
        case 3, 4 -> {
          for (Unit unit : held) {
            change(unit, model, random);
          }
        }
        case 5 -> {
          Unit unit = bio.getUnit(di, sector, range.limit());
          unit.data().put(range.put(filled(range.limit(), i)).flip());
          bio.markModified(unit);
        }
        case 6 -> bio.lWrite(di, sector, blocks, 512, range.put(filled(range.limit(), i)).flip());
        case 7, 8 -> {
          ByteBuffer read = ByteBuffer.allocate(range.limit());
          bio.lRead(di, sector, blocks, 512, read);
          assertThat(read.flip()).isEqualTo(range);
        }
        case 9 -> bio.preRead(di, new long[] {sector, sector + blocks}, range.limit());
        case 10 -> bio.runLazyWriter();
        default -> {
          bio.syncDrv(di);
          ByteBuffer stored = ByteBuffer.allocate(30 * 512);
          device.read(50, stored);
          assertThat(stored.flip()).isEqualTo(model.slice(50 * 512, 30 * 512));
        }
      }
      if (held.size() > 3) {
        held.remove().close();
      }
    }
    bio.close();

    assertThat(bio.stats().usedBytes()).isZero();
    assertThat(ByteBuffer.wrap(device.contents())).isEqualTo(model);
  }

  private void change(Unit unit, ByteBuffer model, Random random) throws IOException {
    ByteBuffer range = model.slice((int) unit.sector() * 512, unit.size());
    assertThat(unit.data()).isEqualTo(range);
    int at = random.nextInt(unit.size() / 256) * 256;
    byte value = (byte) random.nextInt(3);
    range.put(at, value);
    unit.data().put(at, value);
    bio.markModified(unit, random.nextInt(3));
  }
}

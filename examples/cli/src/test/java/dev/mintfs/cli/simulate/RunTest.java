package dev.mintfs.cli.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.cache.Policy;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.sim.Scheduler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class RunTest {
  private static final int BLOCKS = 100;

  @Test
  void lostWriteIsNoticed() {
    Disk forgetful =
        new ForwardingDisk(new StampedDisk(BLOCKS)) {
          @Override
          public void write(long sector, ByteBuffer buffer) {}
        };
    assertThatThrownBy(() -> play(forgetful, 10)).hasMessageContaining("but read version 0 of");
    assertThatThrownBy(() -> play(forgetful, 1000)).hasMessageContaining("but read version 0 of");
  }

  @Test
  void readOfTheWrongBlockIsNoticed() {
    Disk shifted =
        new ForwardingDisk(new StampedDisk(BLOCKS)) {
          @Override
          public void read(long sector, ByteBuffer buffer) throws IOException {
            super.read(sector == 7 ? 8 : sector, buffer);
          }
        };
    assertThatThrownBy(() -> play(shifted, 10))
        .hasMessage("expected version 0 of block 7, but read version 0 of block 8");
  }

  @Test
  void damageWithinABlockIsNoticed() {
    ByteBuffer data = ByteBuffer.allocate(StampedDisk.BLOCK);
    StampedDisk.stamp(data, 5, 2);
    data.put(511, (byte) ~data.get(511));
    assertThatThrownBy(() -> StampedDisk.verify(data, 5, 2))
        .hasMessage("block 5 is damaged at byte 504");
  }

  @Test
  void hotColdSendsNineTenthsOfTheAccessesToATenthOfTheBlocks() {
    LongSupplier blocks = Pattern.HOT_COLD.blocks(1000, 0, 1, 1);
    assertThat(LongStream.generate(blocks).limit(10_000).filter(block -> block < 100).count())
        .isBetween(8900L, 9100L);
  }

  @Test
  void sequentialWrapsRoundTheDiskAndALoopReturnsHome() {
    assertThat(LongStream.generate(Pattern.SEQUENTIAL.blocks(10, 8, 2, 1)).limit(5))
        .containsExactly(8L, 9L, 0L, 1L, 2L);
    assertThat(LongStream.generate(Pattern.LOOP.blocks(10, 8, 2, 1)).limit(5))
        .containsExactly(8L, 9L, 8L, 9L, 8L);
  }

  private static void play(Disk medium, int cacheBlocks) throws IOException {
    List<Workload.Script> scripts =
        Stream.of(1, 2, 3)
            .map(
                seed ->
                    new Workload.Script("", 200, () -> Pattern.UNIFORM.blocks(BLOCKS, 0, 1, seed)))
            .toList();
    Workload workload = new Workload("", BLOCKS, Duration.ofMillis(1), 0.5, 1, scripts);
    Setup setup =
        new Setup(Policy.LRU, cacheBlocks, Scheduler.FCFS, false, false, Arrangement.SINGLE, 1, 0);
    new Run(workload, setup, new SingleRack(medium, setup), new Interruption()).play();
  }
}

package dev.mintfs.hdi.sim;

import static dev.mintfs.hdi.sim.SimulatedDiskTest.sectors;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.sim.MirrorDisk.State;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class MirrorDiskTest {
  private final MemoryDisk firstMedium = new MemoryDisk(2048);
  private final MemoryDisk secondMedium = new MemoryDisk(2048);
  private final FaultyDisk first = new FaultyDisk(firstMedium);
  private final FaultyDisk second = new FaultyDisk(secondMedium);
  private final MirrorDisk mirror = new MirrorDisk(first, second);

  @Test
  void writeReachesBothHalves() throws IOException {
    ByteBuffer buffer = sectors(4, 1);
    mirror.write(0, buffer);
    assertThat(buffer.hasRemaining()).isFalse();
    assertThat(firstMedium.toByteArray()).containsOnly(1);
    assertThat(secondMedium.toByteArray()).containsOnly(1);
    assertThat(mirror.state()).isEqualTo(State.WHOLE);
    assertThat(mirror.failure()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"FIRST_LOST", "SECOND_LOST"})
  void halfThatFailsInMidWriteIsNeverUsedAgain(State loss) throws IOException {
    FaultyDisk lost = loss == State.FIRST_LOST ? first : second;
    FaultyDisk survivor = loss == State.FIRST_LOST ? second : first;
    lost.shortNextWrite(2);
    mirror.write(0, sectors(4, 1));
    assertThat(mirror.state()).isEqualTo(loss);
    assertThat(mirror.failure().orElseThrow()).hasMessage("cannot write sector 2");
    assertThat(contents()).containsOnly(1);
    mirror.write(0, sectors(4, 2));
    survivor.failNextReads(1);
    assertThatThrownBy(this::contents).hasMessage("cannot read sector 0");
    assertThat(contents()).containsOnly(2);
    assertThat(lost.transfers()).isEqualTo(1);
  }

  @Test
  void readThatFailsHalfWayIsServedByTheOtherHalf() throws IOException {
    mirror.write(0, sectors(4, 1));
    first.badSectors(2, 1);
    assertThat(contents()).containsOnly(1);
    assertThat(mirror.state()).isEqualTo(State.FIRST_LOST);
  }

  @Test
  void failedFlushCostsAHalf() throws IOException {
    second.failNextFlushes(1);
    mirror.flush();
    assertThat(mirror.state()).isEqualTo(State.SECOND_LOST);
  }

  @Test
  void writeThatTearsDifferentlyOnBothLeavesOneVersion() {
    first.shortNextWrite(1);
    second.shortNextWrite(3);
    assertThatThrownBy(() -> mirror.write(0, sectors(4, 1))).hasMessage("cannot write sector 1");
    assertThat(mirror.state()).isEqualTo(State.SECOND_LOST);
  }

  @Test
  void mistakesAndReadsThatFailOnBothCostNoHalf() {
    first.failNextReads(1);
    second.failNextReads(1);
    assertThatThrownBy(this::contents).hasMessage("cannot read sector 0");
    assertThatThrownBy(() -> mirror.write(4, sectors(1, 0))).hasMessageContaining("outside");
    secondMedium.setReadOnly(true);
    assertThatThrownBy(() -> mirror.write(0, sectors(1, 1))).hasMessageContaining("read-only");
    assertThat(mirror.state()).isEqualTo(State.WHOLE);
  }

  @Test
  void unequalHalvesAreRefused() {
    assertThatThrownBy(() -> new MirrorDisk(first, new MemoryDisk(1024)))
        .hasMessageContaining("4 sectors of 512 bytes and 2 sectors");
  }

  private byte[] contents() throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(2048);
    mirror.read(0, buffer);
    assertThat(buffer.hasRemaining()).isFalse();
    return buffer.array();
  }
}

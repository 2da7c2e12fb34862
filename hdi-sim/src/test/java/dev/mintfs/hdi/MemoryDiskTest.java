package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryDiskTest {
  @ParameterizedTest
  @ValueSource(ints = {512, 1024, 4096})
  void everySnapshotBehavesLikeItsOwnArray(int sectorSize) throws IOException {
    Random random = new Random(sectorSize);
    int sectors = 70 * 4096 / sectorSize + 1;
    List<MemoryDisk> disks =
        new ArrayList<>(List.of(new MemoryDisk((long) sectors * sectorSize, sectorSize)));
    List<byte[]> models = new ArrayList<>(List.of(new byte[sectors * sectorSize]));
    for (int step = 0; step < 2000; step++) {
      int which = random.nextInt(disks.size());
      if (random.nextInt(100) == 0) {
        disks.add(disks.get(which).snapshot());
        models.add(models.get(which).clone());
      }
      int sector = random.nextInt(sectors);
      int length = Math.min(1 + random.nextInt(20), sectors - sector) * sectorSize;
      byte[] data = random.nextInt(4) == 0 ? new byte[length] : noise(length, step);
      disks.get(which).write(sector, ByteBuffer.wrap(data));
      System.arraycopy(data, 0, models.get(which), sector * sectorSize, length);
    }
    for (int which = 0; which < disks.size(); which++) {
      assertThat(disks.get(which).toByteArray()).isEqualTo(models.get(which));
    }
  }

  @Test
  void aTebibyteHoldsDistinctDataAtEveryPowerOfTwo() throws IOException {
    MemoryDisk disk = new MemoryDisk(1L << 40);
    for (int bit = 0; bit <= 31; bit++) {
      disk.write((1L << bit) - 1, ByteBuffer.wrap(noise(512, bit)));
    }
    for (int bit = 0; bit <= 31; bit++) {
      assertThat(contents(disk, (1L << bit) - 1, 1)).isEqualTo(noise(512, bit));
    }
    assertThat(contents(disk, 1L << 30, 1)).containsOnly(0);
  }

  @Test
  void refusesWhatIsOutsideUnalignedOrProtected() {
    MemoryDisk disk = MemoryDisk.of(noise(1100, 1));
    assertThat(disk.sectors()).isEqualTo(2);
    assertFails(XhdiError.OUT_OF_RANGE, () -> contents(disk, 1, 2));
    assertFails(XhdiError.OUT_OF_RANGE, () -> contents(disk, -1, 1));
    assertFails(XhdiError.OUT_OF_RANGE, () -> contents(disk, Long.MAX_VALUE, 1));
    assertThatThrownBy(() -> disk.read(0, ByteBuffer.allocate(100)))
        .isInstanceOf(IllegalArgumentException.class);
    disk.setReadOnly(true);
    assertFails(XhdiError.WRITE_PROTECTED, () -> disk.write(0, ByteBuffer.allocate(512)));
    assertThat(disk.toByteArray()).isEqualTo(Arrays.copyOf(noise(1100, 1), 1024));
  }
}

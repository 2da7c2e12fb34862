package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.RecordingDisk.Kind;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class FaultyDiskTest {
  private final MemoryDisk memory = new MemoryDisk(16 * 512);
  private final RecordingDisk recorder = new RecordingDisk(memory);
  private final FaultyDisk disk = new FaultyDisk(recorder);

  private void write(long sector, int count) throws IOException {
    disk.write(sector, ByteBuffer.wrap(noise(count * 512, 1)));
  }

  @Test
  void aTransferStopsAtItsFirstBadSector() throws IOException {
    disk.badForWriting(5, 2);
    disk.badForReading(9, 1);
    assertThatThrownBy(() -> write(2, 6)).hasMessage("cannot write sector 5");
    assertThat(contents(disk, 2, 6)).isEqualTo(Arrays.copyOf(noise(3 * 512, 1), 6 * 512));
    write(7, 4);
    assertFails(XhdiError.READ_ERROR, () -> contents(disk, 9, 1));
    disk.heal();
    write(5, 1);
    assertThat(disk.failures()).isEqualTo(2);
  }

  @Test
  void aShortWriteStoresItsStartAndFailsOnce() throws IOException {
    disk.shortNextWrite(2);
    assertFails(XhdiError.WRITE_ERROR, () -> write(4, 5));
    write(4, 5);
    assertThat(recorder.transfers())
        .containsExactly(new Transfer(Kind.WRITE, 4, 2), new Transfer(Kind.WRITE, 4, 5));
    assertThat(recorder.bytes(Kind.WRITE)).isEqualTo(7 * 512);
  }

  @Test
  void theNthTransferFailsAloneOrWithAllAfterIt() throws IOException {
    write(0, 1);
    disk.failTransfer(2);
    write(0, 1);
    assertFails(XhdiError.READ_ERROR, () -> contents(disk));
    write(0, 1);
    disk.failFromTransfer(1);
    assertFails(XhdiError.WRITE_ERROR, () -> write(0, 1));
    assertFails(XhdiError.READ_ERROR, () -> contents(disk));
    assertThat(disk.transfers()).isEqualTo(6);
  }

  @Test
  void countedFailuresHitOnlyTheirKindAndNeverReachTheDiskBelow() throws IOException {
    disk.failNextFlushes(2);
    disk.failNextWrites(1);
    disk.failNextReads(1);
    assertFails(XhdiError.WRITE_ERROR, disk::flush);
    assertFails(XhdiError.READ_ERROR, () -> contents(disk));
    assertFails(XhdiError.WRITE_ERROR, disk::force);
    assertFails(XhdiError.WRITE_ERROR, () -> write(0, 1));
    assertThat(recorder.transfers()).isEmpty();
    contents(disk);
    write(0, 1);
    disk.flush();
    disk.force();
    assertThat(recorder.transfers()).extracting(Transfer::kind).containsExactly(Kind.values());
  }

  @Test
  void aCountingRecorderKeepsNoList() throws IOException {
    RecordingDisk counter = RecordingDisk.counting(memory);
    contents(counter);
    assertThat(counter.transfers()).isEmpty();
    assertThat(counter.count(Kind.READ)).isEqualTo(1);
    counter.clear();
    assertThat(counter.bytes(Kind.READ)).isZero();
  }
}

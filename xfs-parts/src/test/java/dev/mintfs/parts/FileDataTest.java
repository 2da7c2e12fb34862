package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.RecordingDisk.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileDataTest {
  private static final int BLOCK = CachedDrive.BLOCK;
  private static final int CLUSTER = 4 * BLOCK;

  private final CachedDrive drive = new CachedDrive();
  private final FileData data = new FileData(drive.blocks, 512);

  /** A sparse file, whose clusters are handed out two at a time from the drive's end downwards. */
  private final class SparseFile implements FileMap {
    final Map<Long, Long> clusters = new HashMap<>();
    long next = 4 << 20;

    @Override
    public Run locate(long position, long length) {
      Long offset = clusters.get(position / CLUSTER);
      long bytes = CLUSTER - position % CLUSTER;
      while (offset == null
          && bytes < length
          && !clusters.containsKey((position + bytes) / CLUSTER)) {
        bytes += CLUSTER;
      }
      bytes = Math.min(bytes, length);
      return offset == null ? Run.hole(bytes) : new Run(offset + position % CLUSTER, bytes);
    }

    @Override
    public void fill(long position, ByteBuffer buffer) throws IOException {
      long count = position % CLUSTER + buffer.remaining() > CLUSTER ? 2 : 1;
      next -= count * CLUSTER;
      data.writeFresh(new Run(next, count * CLUSTER), position % CLUSTER, buffer);
      for (long i = 0; i < count; i++) {
        clusters.put(position / CLUSTER + i, next + i * CLUSTER);
      }
    }
  }

  @Test
  void aSparseFileOnJunkReadsAsAnArrayDoes() throws IOException {
    Random random = new Random(1);
    SparseFile file = new SparseFile();
    byte[] model = new byte[1 << 20];
    long base = 5L << 32;
    for (int i = 0; i < 200; i++) {
      byte[] bytes = new byte[1 + random.nextInt(1 << random.nextInt(16))];
      int at = random.nextInt(model.length - bytes.length);
      if (i % 4 == 0) {
        data.zero(file, base + at, base + at + bytes.length);
      } else {
        random.nextBytes(bytes);
        data.write(file, base + at, ByteBuffer.wrap(bytes), false);
      }
      System.arraycopy(bytes, 0, model, at, bytes.length);
    }
    byte[] read = new byte[model.length];
    Arrays.fill(read, (byte) 1);

    data.read(file, base, ByteBuffer.wrap(read));

    assertThat(read).isEqualTo(model);
    assertThat(file.clusters).hasSizeLessThan(model.length / CLUSTER);
  }

  @Test
  void mapShowsOffsetsOnTheDriveWithoutHolesUntilDeclined() throws IOException {
    SparseFile file = new SparseFile();
    file.clusters.putAll(Map.of(0L, 8192L, 2L, 0L, 3L, 65536L));
    List<List<Long>> shown = new ArrayList<>();

    data.map(
        file,
        100,
        4 * CLUSTER,
        (position, length, offset) ->
            shown.add(List.of(position, length, offset)) && shown.size() < 2);

    assertThat(shown).containsExactly(List.of(100L, 3996L, 8804L), List.of(8192L, 4096L, 512L));
  }

  @Test
  void theTailIsClearedOnlyOnRequestAndThenNotRead() throws IOException {
    data.write(Run::new, 0, ByteBuffer.wrap(new byte[] {1}), true);
    assertThat(drive.disk.transfers()).isEmpty();
    data.write(Run::new, BLOCK, ByteBuffer.wrap(new byte[] {1}), false);

    assertThat(drive.blocks.readBytes(0, 2).array()).containsExactly(1, 0);
    assertThat(drive.blocks.readBytes(BLOCK, 2).array()).containsExactly(1, CachedDrive.JUNK);
  }

  @Test
  void aLargeGapOfZerosIsNotWrittenAgain() throws IOException {
    data.zero(Run::new, 0, 2 << 20);
    drive.barrier();
    assertThat(drive.disk.bytes(Kind.WRITE)).isEqualTo(2 << 20);

    data.zero(Run::new, 0, 2 << 20);
    drive.barrier();

    assertThat(drive.disk.bytes(Kind.WRITE)).isEqualTo(2 << 20);
  }

  @Test
  void damageLeavesTheLimitOfTheBufferAsItWas() {
    FileMap broken =
        (position, length) -> {
          if (position > 0) {
            throw MintException.damaged("the map");
          }
          return new Run(0, 10);
        };
    ByteBuffer buffer = ByteBuffer.allocate(100);

    assertThatThrownBy(() -> data.read(broken, 0, buffer)).isInstanceOf(MintException.class);
    assertThat(buffer.remaining()).isEqualTo(90);
  }

  @Test
  void aMapThatMakesNoProgressIsAMistakeAndNoEndlessLoop() {
    ByteBuffer buffer = ByteBuffer.allocate(100);

    assertThatThrownBy(() -> data.read((position, length) -> new Run(0, 0), 0, buffer))
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> data.write((position, length) -> Run.hole(length), 0, buffer, false))
        .hasMessageContaining("has no space");
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0, 1024", "1023, 2", "2048, 1025", "4000, 200"})
  void freshSpaceIsAllWrittenAndNothingBesideItOrRead(int skipped, int length) throws IOException {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) 1);
    ByteBuffer buffer = ByteBuffer.wrap(bytes);

    data.writeFresh(new Run(BLOCK, CLUSTER), skipped, buffer);
    drive.barrier();

    assertThat(drive.disk.bytes(Kind.READ)).isZero();
    assertThat(drive.disk.bytes(Kind.WRITE)).isEqualTo(CLUSTER);
    int taken = Math.min(length, CLUSTER - skipped);
    assertThat(buffer.remaining()).isEqualTo(length - taken);
    assertThat(drive.blocks.readBytes(BLOCK, CLUSTER).array())
        .isEqualTo(ByteBuffer.allocate(CLUSTER).put(skipped, bytes, 0, taken).array());
  }
}

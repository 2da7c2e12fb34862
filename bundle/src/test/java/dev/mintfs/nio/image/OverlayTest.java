package dev.mintfs.nio.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** It stands beside the other tests of the repair transaction, which are mutated together. */
class OverlayTest {
  private static final int SECTORS = 300;

  @Test
  void readsAsACopyDoesAndKnowsWhereThatDiffers() throws IOException {
    Random random = new Random(1);
    byte[] original = new byte[SECTORS * 512];
    random.nextBytes(original);
    byte[] copy = original.clone();
    MemoryDisk base = MemoryDisk.of(original.clone());
    try (Overlay overlay = new Overlay(base)) {
      for (int i = 0; i < 60; i++) {
        int count = 1 + random.nextInt(i % 2 == 0 ? 3 : 100);
        int sector = random.nextInt(SECTORS - count + 1);
        byte[] bytes = Arrays.copyOfRange(original, sector * 512, (sector + count) * 512);
        if (i % 3 > 0) {
          Arrays.fill(bytes, (byte) (i % 3 == 1 ? 0 : i));
        }
        overlay.write(sector, ByteBuffer.wrap(bytes));
        System.arraycopy(bytes, 0, copy, sector * 512, bytes.length);

        int from = random.nextInt(SECTORS - count + 1) * 512;
        ByteBuffer read = ByteBuffer.allocate(7 + count * 512).position(7);
        overlay.read(from / 512, read);
        assertThat(read.position(7)).isEqualTo(ByteBuffer.wrap(copy, from, count * 512));
      }

      BitSet differing = new BitSet();
      for (int at = 0; at < copy.length; at += 512) {
        differing.set(at / 512, !Arrays.equals(copy, at, at + 512, original, at, at + 512));
      }
      BitSet shown = new BitSet();
      overlay.forEachChange(
          (sector, bytes) -> {
            assertThat(bytes).isEqualTo(ByteBuffer.wrap(copy, (int) sector * 512, bytes.limit()));
            shown.set((int) sector, (int) sector + bytes.limit() / 512);
          });
      assertThat(shown).isEqualTo(differing);
      for (int at = 0; at < SECTORS - 1; at++) {
        assertThat(overlay.hasChanged(at * 512L, 512)).isEqualTo(differing.get(at));
        assertThat(overlay.hasChanged(at * 512L + 511, 2))
            .isEqualTo(differing.get(at) || differing.get(at + 1));
      }
    }
    assertThat(Arrays.mismatch(base.toByteArray(), original)).isEqualTo(-1);
  }

  @Test
  void holdsMoreThanFitsItsHeapAndNothingOnceClosed() throws IOException {
    Overlay overlay = new Overlay(new MemoryDisk(1L << 40));
    for (long i = 0; i < 600; i++) {
      overlay.write(i * 31, ByteBuffer.allocate(512).putLong(0, i + 1));
    }

    for (long i = 0; i < 600; i++) {
      ByteBuffer read = ByteBuffer.allocate(512);
      overlay.read(i * 31, read);
      assertThat(read.getLong(0)).isEqualTo(i + 1);
    }
    overlay.close();
    assertThatIOException().isThrownBy(() -> overlay.read(599 * 31, ByteBuffer.allocate(512)));
  }

  @Test
  void knowsThePagesThatWereRead() throws IOException {
    try (Overlay overlay = new Overlay(new MemoryDisk(1L << 42))) {
      overlay.read(127, ByteBuffer.allocate(1024));
      overlay.read(128, ByteBuffer.allocate(64 * 512));
      overlay.read((1L << 32) + 200, ByteBuffer.allocate(512));
      overlay.read((1L << 32) + 400, ByteBuffer.allocate(512));

      assertThat(
              LongStream.iterate(overlay.nextPageRead(0), at -> overlay.nextPageRead(at + 64))
                  .limit(5))
          .containsExactly(64L, 128L, (1L << 32) + 192, (1L << 32) + 384, Long.MAX_VALUE);
    }
  }
}

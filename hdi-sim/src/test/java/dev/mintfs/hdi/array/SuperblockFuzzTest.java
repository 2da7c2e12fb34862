package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Disks.QUIET;
import static dev.mintfs.hdi.array.Disks.edit;
import static dev.mintfs.hdi.array.Disks.members;
import static dev.mintfs.hdi.array.Disks.noise;
import static dev.mintfs.hdi.array.Disks.snapshots;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Mutated superblocks with right checksums may fail only with an exception that says why. */
@Timeout(value = 20, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("fuzz")
class SuperblockFuzzTest {
  private static final int CASES = Boolean.getBoolean("mintfs.long") ? 400_000 : 3000;
  private static final int[] FIELDS = {
    8, 8, 72, 76, 80, 88, 92, 96, 128, 136, 160, 184, 188, 200, 208, 220, 256
  };
  private static final int[] OLD_WORDS = {2, 7, 8, 10, 33, 39, 40, 64, 65, 131, 132, 163, 164, 992};
  private static final long[] EXTREMES = {
    0,
    1,
    2,
    3,
    5,
    8,
    9,
    16,
    17,
    128,
    1920,
    1921,
    0x1000,
    0xFFFE,
    0x80000,
    1L << 32,
    1L << 42,
    Integer.MAX_VALUE,
    Integer.MIN_VALUE,
    -1,
    -8,
    Long.MAX_VALUE,
    Long.MIN_VALUE
  };

  private final Random random = new Random(1);

  @Test
  void version1() throws IOException {
    List<List<MemoryDisk>> seeds = new ArrayList<>();
    for (Level level : Level.values()) {
      seeds.add(members(level, 3));
    }
    int assembled = 0;
    for (int number = 0; number < CASES; number++) {
      List<MemoryDisk> disks = snapshots(seeds.get(number % seeds.size()));
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        Consumer<ByteBuffer> change =
            change(
                random.nextInt(4) == 0
                    ? 4 * random.nextInt(68)
                    : FIELDS[random.nextInt(FIELDS.length)]);
        for (MemoryDisk disk :
            random.nextBoolean() ? disks : List.of(disks.get(random.nextInt(3)))) {
          edit(disk, change);
        }
      }
      assembled += use(disks, number) ? 1 : 0;
    }
    assertThat(assembled).isBetween(CASES / 5, CASES * 4 / 5);
  }

  @Test
  void version090() throws IOException {
    int assembled = 0;
    for (int number = 0; number < CASES / 3; number++) {
      Consumer<ByteBuffer> change = change(4 * OLD_WORDS[random.nextInt(OLD_WORDS.length)]);
      List<MemoryDisk> disks = List.of(new MemoryDisk(128 << 10), new MemoryDisk(128 << 10));
      for (int device = 0; device < 2; device++) {
        ByteBuffer bytes = ByteBuffer.allocate(4096).order(LITTLE_ENDIAN);
        int[] words = {
          0,
          Mark.MAGIC,
          2,
          90,
          7,
          List.of(-1, 0, 1, 5).get(number % 4),
          8,
          64,
          10,
          2,
          33,
          1,
          64,
          2,
          65,
          4096,
          132,
          6,
          163,
          1,
          164,
          6,
          992,
          device
        };
        for (int i = 0; i < words.length; i += 2) {
          bytes.putInt(4 * words[i], words[i + 1]);
        }
        if (device == 0 || number % 3 > 0) {
          change.accept(bytes);
        }
        disks.get(device).write(128, bytes.putInt(152, Superblock.checksum(bytes, 4096, 152)));
      }
      assembled += use(disks, number) ? 1 : 0;
    }
    assertThat(assembled).isBetween(CASES / 15, CASES * 4 / 15);
  }

  private Consumer<ByteBuffer> change(int at) {
    long value =
        random.nextInt(5) == 0 ? random.nextLong() : EXTREMES[random.nextInt(EXTREMES.length)];
    int bit = random.nextInt(32);
    return switch (random.nextInt(4)) {
      case 0 -> bytes -> bytes.putLong(at, value);
      case 1 -> bytes -> bytes.putInt(at, bytes.getInt(at) ^ 1 << bit);
      default -> bytes -> bytes.putInt(at, (int) value);
    };
  }

  private boolean use(List<MemoryDisk> disks, int number) {
    boolean assembled = false;
    try {
      assertThat(ArrayStatus.of(disks, 0).toString()).hasLineCount(1);
      try (ArrayDisk array = ArrayDisk.assemble(disks)) {
        assembled = true;
        for (long sector : new long[] {0, random.nextLong(array.sectors()), array.sectors() - 1}) {
          ByteBuffer written = ByteBuffer.wrap(noise(512, number));
          if (!array.isReadOnly()) {
            array.write(sector, written.duplicate());
          }
          ByteBuffer read = ByteBuffer.allocate(512);
          array.read(sector, read);
          assertThat(array.isReadOnly() || read.flip().equals(written))
              .as("case %d", number)
              .isTrue();
        }
        array.rebuild(QUIET);
        array.check(QUIET);
      }
    } catch (IOException e) {
      assertThat(e.getMessage()).as("case %d", number).isNotBlank().hasLineCount(1);
    } catch (RuntimeException e) {
      throw new AssertionError("case " + number, e);
    }
    return assembled;
  }
}

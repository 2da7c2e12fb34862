package dev.mintfs.testkit.damage;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.testkit.watch.CheckedDriver;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** Does to one sector of a volume's metadata what failing media do, without knowing the format. */
final class Spoiler {
  private static final int SECTOR = 512;

  /** The part of a header in which formats keep their geometry. */
  private static final int GEOMETRY_BYTES = 64;

  private static final int[] FILLERS = {0xFF, 0xF6, 0xE5, 0x55};

  /**
   * A damaged disk.
   *
   * @param headerBit the bit of the disk that was flipped in the header, or -1
   */
  record Damage(MemoryDisk disk, long headerBit, String description) {}

  private final MemoryDisk sound;
  private final List<Long> metadata = new ArrayList<>();
  private final long header;

  /** Metadata is what the driver reads to check a volume. The header is what it probes first. */
  Spoiler(Trial trial, MemoryDisk sound) throws IOException {
    this.sound = sound;
    RecordingDisk disk = new RecordingDisk(sound);
    int[] beforeDriver = {-1};
    Xfs driver =
        CheckedDriver.proxy(
            Xfs.class,
            (self, method, arguments) -> {
              if (beforeDriver[0] < 0 && method.getName().equals("probe")) {
                beforeDriver[0] = disk.transfers().size();
              }
              return CheckedDriver.invoke(trial.subject.driver, method, arguments);
            });
    trial.requireClean(trial.subject.image(disk, driver), "before any damage");
    Set<Long> sectors = new LinkedHashSet<>();
    for (Transfer transfer : disk.transfers().subList(beforeDriver[0], disk.transfers().size())) {
      for (int i = 0; i < transfer.count(); i++) {
        sectors.add(transfer.sector() + i);
      }
    }
    for (long sector : sectors) {
      if (isMetadata(read(sound, sector))) {
        metadata.add(sector);
      }
    }
    header = metadata.get(0);
  }

  Damage spoil(SplittableRandom random) throws IOException {
    MemoryDisk disk = sound.snapshot();
    int kind = random.nextInt(4);
    if (kind == 0) {
      long bit =
          header * SECTOR * 8
              + random.nextInt(8 * (random.nextInt(8) == 0 ? SECTOR : GEOMETRY_BYTES));
      flip(disk, bit);
      return new Damage(disk, bit, "bit " + bit % 8 + " of header byte " + bit / 8 + " flipped");
    }
    long sector = metadata.get(random.nextInt(metadata.size()));
    byte[] bytes = kind == 3 ? read(disk, sector) : new byte[SECTOR];
    String how = "zeroed";
    if (kind == 2 && random.nextBoolean()) {
      random.nextBytes(bytes);
      how = "filled with noise";
    } else if (kind == 2) {
      Arrays.fill(bytes, (byte) FILLERS[random.nextInt(FILLERS.length)]);
      how = "filled with 0x%02X".formatted(bytes[0]);
    } else if (kind == 3) {
      int[] bits = random.ints(1 + random.nextInt(16), 0, 8 * SECTOR).sorted().toArray();
      for (int bit : bits) {
        bytes[bit / 8] ^= (byte) (1 << (bit % 8));
      }
      how = "with flipped bits " + Arrays.toString(bits);
    }
    disk.write(sector, ByteBuffer.wrap(bytes));
    return new Damage(disk, -1, "sector " + sector + " " + how);
  }

  /** Returns a copy in which the header's bit is right, as someone who knew it would make it. */
  MemoryDisk withHeaderCorrected(MemoryDisk disk, long bit) throws IOException {
    MemoryDisk copy = disk.snapshot();
    int at = (int) (bit / 8 % SECTOR);
    if (((read(copy, header)[at] ^ read(sound, header)[at]) >> (bit % 8) & 1) != 0) {
      flip(copy, bit);
    }
    return copy;
  }

  private static boolean isMetadata(byte[] sector) {
    int data = 0;
    int other = 0;
    for (byte value : sector) {
      data += Bytes.isData(value) ? 1 : 0;
      other += value == 0 || Bytes.isData(value) || Bytes.isJunk(value) ? 0 : 1;
    }
    return other > 0 && data < 4 * other;
  }

  private static void flip(MemoryDisk disk, long bit) throws IOException {
    byte[] bytes = read(disk, bit / 8 / SECTOR);
    bytes[(int) (bit / 8 % SECTOR)] ^= (byte) (1 << (bit % 8));
    disk.write(bit / 8 / SECTOR, ByteBuffer.wrap(bytes));
  }

  private static byte[] read(MemoryDisk disk, long sector) throws IOException {
    byte[] bytes = new byte[SECTOR];
    disk.read(sector, ByteBuffer.wrap(bytes));
    return bytes;
  }
}

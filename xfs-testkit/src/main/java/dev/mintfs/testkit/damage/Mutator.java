package dev.mintfs.testkit.damage;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.testkit.trial.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** Damages the metadata of a volume whose format it does not know. */
final class Mutator {
  private static final int SECTOR = 512;
  private static final int[] EDGES = {
    0, 1, 2, -1, -2, -8, -9, 0x7F, 0x80, 0xFF, 0x7FFF, 0x8000, 0xFFFF, 0x7FFF_FFFF, 0x8000_0000
  };

  private final MemoryDisk sound;
  private final List<Target> targets = new ArrayList<>();

  /** How many of the first targets are read without a check. */
  private final int walkedTargets;

  /** A sector of metadata, and the offsets in it that are near something other than filler. */
  private record Target(long sector, List<Integer> offsets) {}

  /**
   * Takes the sectors of metadata, in the order in which they are read.
   *
   * @param walked those that using the volume reads
   * @param checked those that its check reads
   */
  Mutator(MemoryDisk sound, List<Long> walked, List<Long> checked) throws IOException {
    this.sound = sound;
    addTargets(walked);
    walkedTargets = targets.size();
    Set<Long> others = new LinkedHashSet<>(checked);
    walked.forEach(others::remove);
    addTargets(others);
    if (walkedTargets == 0) {
      throw new AssertionError("the driver reads no metadata");
    }
  }

  /** Leaves out filler, and what the kit's own files have left in free space. */
  private void addTargets(Collection<Long> sectors) throws IOException {
    for (long sector : sectors) {
      byte[] bytes = read(sound, sector);
      List<Integer> offsets = new ArrayList<>();
      int data = 0;
      for (int at = 0, reach = 0, same = 0; at < SECTOR; at++) {
        data += Bytes.isData(bytes[at]) ? 1 : 0;
        same = at > 0 && bytes[at] == bytes[at - 1] ? same + 1 : 0;
        reach = bytes[at] == 0 || Bytes.isJunk(bytes[at]) || same > 16 ? reach - 1 : 12;
        if (reach > 0) {
          offsets.add(at);
        }
      }
      boolean filler = bytes[0] != -1 && Arrays.equals(bytes, 1, SECTOR, bytes, 0, SECTOR - 1);
      if (!filler && (offsets.size() > 2 * data + 12 || (!offsets.isEmpty() && data == 0))) {
        targets.add(new Target(sector, offsets));
      }
    }
  }

  /** Returns a damaged copy, and adds each change to {@code log}. */
  MemoryDisk mutate(long seed, List<String> log) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    MemoryDisk disk = sound.snapshot();
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      Target target = pick(random);
      byte[] sector = read(disk, target.sector);
      byte[] before = sector.clone();
      int width = 1 << random.nextInt(3);
      int at = offset(target, random);
      at = Math.min(random.nextInt(4) == 0 ? at : at & -width, SECTOR - width);
      if (random.nextInt(30) == 0) {
        long source = pick(random).sector;
        sector = read(sound, source);
        log.add("sector " + target.sector + " := sector " + source);
      } else {
        change(ByteBuffer.wrap(sector), at, width, target, random);
        log.add(
            "offset %d: %s -> %s"
                .formatted(
                    target.sector * SECTOR + at,
                    HexFormat.of().formatHex(before, at, at + width),
                    HexFormat.of().formatHex(sector, at, at + width)));
      }
      disk.write(target.sector, ByteBuffer.wrap(sector));
    }
    return disk;
  }

  private static void change(
      ByteBuffer sector, int at, int width, Target target, SplittableRandom random) {
    sector.order(random.nextInt(3) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    int old = get(sector, at, width);
    int value =
        switch (random.nextInt(6)) {
          case 0 -> old ^ (1 << random.nextInt(8 * width));
          case 1 -> old + random.nextInt(-4, 5);
          case 2 -> EDGES[random.nextInt(EDGES.length)];
          case 3 -> random.nextInt(40);
          // A neighbour's pointer makes loops and shared blocks.
          case 4 -> get(sector, offset(target, random) & -width, width);
          default -> random.nextInt();
        };
    switch (width) {
      case 1 -> sector.put(at, (byte) value);
      case 2 -> sector.putShort(at, (short) value);
      default -> sector.putInt(at, value);
    }
  }

  private static int get(ByteBuffer sector, int at, int width) {
    return width == 1 ? sector.get(at) : width == 2 ? sector.getShort(at) : sector.getInt(at);
  }

  private static int offset(Target target, SplittableRandom random) {
    return target.offsets.get(random.nextInt(target.offsets.size()));
  }

  /** Favours what is read first, where the geometry is, and then what is used. */
  private Target pick(SplittableRandom random) {
    int among =
        switch (random.nextInt(4)) {
          case 0 -> Math.min(2, targets.size());
          case 1 -> targets.size();
          default -> walkedTargets;
        };
    return targets.get(random.nextInt(among));
  }

  private static byte[] read(MemoryDisk disk, long sector) throws IOException {
    byte[] bytes = new byte[SECTOR];
    disk.read(sector, ByteBuffer.wrap(bytes));
    return bytes;
  }
}

package dev.mintfs.exfat.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The start of a boot region. Offsets and sizes are in bytes. */
public final class BootSector {
  /** The sectors of a boot region, whose backup follows it. */
  public static final int REGION = 12;

  /** The format allows twice as many. */
  public static final int MAX_CLUSTERS = Integer.MAX_VALUE - 2;

  public static final int FLAGS = 106;
  public static final int DIRTY = 2;
  public static final int PERCENT_IN_USE = 112;

  /** The jump, and the name "EXFAT " after it. */
  private static final int JUMP = 0x9076EB;

  private static final long NAME = 0x2020205441465845L;

  private final ByteBuffer bytes;

  public BootSector(ByteBuffer bytes) {
    this.bytes = bytes.order(LITTLE_ENDIAN);
  }

  /** Returns a whole boot region. Places and lengths are in sectors here. */
  public static ByteBuffer region(
      int sectorSize,
      int clusterSize,
      long start,
      long sectors,
      int table,
      int tableLength,
      int heap,
      int clusters,
      int root,
      int serial) {
    ByteBuffer all = ByteBuffer.allocate(REGION * sectorSize).order(LITTLE_ENDIAN);
    all.putInt(0, JUMP).putLong(3, NAME).position(64).putLong(start).putLong(sectors);
    all.putInt(table).putInt(tableLength).putInt(heap).putInt(clusters).putInt(root).putInt(serial);
    all.putChar((char) 0x100)
        .putChar((char) 0)
        .put((byte) Integer.numberOfTrailingZeros(sectorSize));
    all.put((byte) Integer.numberOfTrailingZeros(clusterSize / sectorSize));
    all.put((byte) 1).put((byte) 0x80).put((byte) (100L * (root - 1) / clusters));
    Arrays.fill(all.array(), 120, 510, (byte) 0xF4); // The boot code halts.
    for (int sector = 0; sector < 9; sector++) {
      all.putChar(sector == 0 ? 510 : (sector + 1) * sectorSize - 2, (char) 0xAA55);
    }
    return sealed(all.clear());
  }

  /** Returns a copy of a region with the right checksum. */
  public static ByteBuffer sealed(ByteBuffer region) {
    byte[] all = new byte[region.capacity()];
    region.get(0, all);
    int end = all.length / REGION * (REGION - 1);
    int sum = 0;
    for (int at = 0; at < end; at++) {
      if (at != FLAGS && at != FLAGS + 1 && at != PERCENT_IN_USE) {
        sum = (sum << 31 | sum >>> 1) + (all[at] & 0xFF);
      }
    }
    ByteBuffer copy = ByteBuffer.wrap(all).order(LITTLE_ENDIAN);
    for (int at = end; at < all.length; at += 4) {
      copy.putInt(at, sum);
    }
    return copy;
  }

  /** Returns whether the numbers agree with each other. */
  public boolean isSane() {
    return bytes.getLong(3) == NAME
        && bytes.get(108) >= 9
        && bytes.get(108) <= 12
        && bytes.get(109) >= 0
        && bytes.get(108) + bytes.get(109) <= 25
        && (tables() == 1 || tables() == 2)
        && tableStart(0) >= 2L * REGION * sectorSize()
        && tableStart(1) - tableStart(0) >= (clusters() + 2) * 4
        && heapStart() >= tableStart(tables())
        && sectors() >>> 51 == 0
        && heapStart() + clusters() * clusterSize() <= sectors() * sectorSize()
        && number(96) >= 2
        && number(96) < clusters() + 2;
  }

  /** Returns whether another sector describes the same volume. */
  public boolean agreesWith(BootSector other) {
    return bytes.slice(72, 28).equals(other.bytes.slice(72, 28))
        && bytes.slice(108, 3).equals(other.bytes.slice(108, 3));
  }

  public long sectors() {
    return bytes.getLong(72);
  }

  public long tableStart(int copy) {
    return (number(80) + copy * number(84)) * sectorSize();
  }

  public long heapStart() {
    return number(88) * sectorSize();
  }

  public long clusters() {
    return number(92);
  }

  public int rootCluster() {
    return bytes.getInt(96);
  }

  public int serial() {
    return bytes.getInt(100);
  }

  public int majorRevision() {
    return bytes.get(105) & 0xFF;
  }

  /** Returns which FAT and bitmap are in use. */
  public int activeTable() {
    return bytes.get(FLAGS) & (tables() - 1);
  }

  public int sectorSize() {
    return 1 << bytes.get(108);
  }

  public int clusterSize() {
    return sectorSize() << bytes.get(109);
  }

  public int tables() {
    return bytes.get(110);
  }

  private long number(int at) {
    return Integer.toUnsignedLong(bytes.getInt(at));
  }
}

package dev.mintfs.hdi.table;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** An entry of a master or extended boot record, in a little-endian buffer. */
record MbrEntry(int status, int type, long start, long sectors) {
  static final int SIZE = 16;
  static final int SLOTS = 4;
  static final int FIRST_AT = 0x1BE;
  static final int ACTIVE = 0x80;
  static final int EXTENDED = 0x05;
  static final int EXTENDED_LBA = 0x0F;
  static final int MINIX = 0x81;
  static final int PROTECTIVE = 0xEE;

  /** The first sector that cylinder, head and sector numbers cannot name. */
  static final long CHS_LIMIT = 1024L * 255 * 63;

  private static final int EXTENDED_LINUX = 0x85;
  private static final int SIGNATURE_AT = 0x1FE;
  private static final short SIGNATURE = (short) 0xAA55;

  static MbrEntry read(ByteBuffer sector, int slot) {
    int at = FIRST_AT + slot * SIZE;
    return new MbrEntry(
        sector.get(at) & 0xFF,
        sector.get(at + 4) & 0xFF,
        Integer.toUnsignedLong(sector.getInt(at + 8)),
        Integer.toUnsignedLong(sector.getInt(at + 12)));
  }

  static boolean isSigned(ByteBuffer sector) {
    return sector.getShort(SIGNATURE_AT) == SIGNATURE;
  }

  /**
   * Returns the geometry by which the entries' two kinds of address agree: the customary one, or
   * else one that follows from a partition's end. Null if none does.
   */
  static @Nullable TrackShape shapeIn(ByteBuffer root) {
    if (agree(root, TrackShape.CUSTOMARY)) {
      return TrackShape.CUSTOMARY;
    }
    for (int slot = 0; slot < SLOTS; slot++) {
      MbrEntry entry = read(root, slot);
      Address last = new Address(root, FIRST_AT + slot * SIZE + 5);
      for (int sectors = Math.max(1, last.sector); entry.exists() && sectors <= 63; sectors++) {
        long tracks = (entry.start + entry.sectors - 1) / sectors - last.head;
        long heads = last.cylinder > 0 && last.isGiven() ? tracks / last.cylinder : last.head + 1;
        TrackShape shape = new TrackShape((int) heads, sectors);
        if (heads > 0 && heads <= 255 && agree(root, shape)) {
          return shape;
        }
      }
    }
    return null;
  }

  private static boolean agree(ByteBuffer root, TrackShape shape) {
    for (int slot = 0; slot < SLOTS; slot++) {
      MbrEntry entry = read(root, slot);
      int at = FIRST_AT + slot * SIZE;
      if (entry.exists()
          && !(new Address(root, at + 1).allows(shape, entry.start)
              && new Address(root, at + 5).allows(shape, entry.start + entry.sectors - 1))) {
        return false;
      }
    }
    return true;
  }

  private record Address(int cylinder, int head, int sector) {
    Address(ByteBuffer root, int at) {
      this(
          (root.get(at + 1) & 0xC0) << 2 | (root.get(at + 2) & 0xFF),
          root.get(at) & 0xFF,
          root.get(at + 1) & 63);
    }

    /** Sectors count from 1, and the last cylinder stands for all behind it. */
    boolean isGiven() {
      return sector > 0 && cylinder < 1023;
    }

    boolean allows(TrackShape shape, long number) {
      return !isGiven()
          || (head < shape.heads()
              && sector <= shape.sectorsPerTrack()
              && shape.sector(cylinder, head, sector - 1) == number);
    }
  }

  static boolean isExtended(int type) {
    return type == EXTENDED || type == EXTENDED_LBA || type == EXTENDED_LINUX;
  }

  /** Writes the entry, whose start counts from {@code base}, and signs the sector. */
  void write(ByteBuffer sector, int slot, long base) {
    ByteBuffer entry = sector.slice(FIRST_AT + slot * SIZE, SIZE).order(sector.order());
    putChs(entry.put((byte) status), base + start);
    putChs(entry.put((byte) type), base + start + sectors - 1);
    entry.putInt((int) start).putInt((int) sectors);
    sector.putShort(SIGNATURE_AT, SIGNATURE);
  }

  boolean exists() {
    return type != 0 && sectors > 0;
  }

  boolean hasValidStatus() {
    return status == 0 || status == ACTIVE;
  }

  static String idOf(int type) {
    return "0x" + HexFormat.of().withUpperCase().toHexDigits((byte) type);
  }

  /** Uses the customary 255 heads and 63 sectors a track. */
  private static void putChs(ByteBuffer entry, long sector) {
    long named = Math.min(sector, CHS_LIMIT - 1);
    long cylinder = named / (255 * 63);
    entry.put((byte) (named / 63 % 255));
    entry.put((byte) ((named % 63 + 1) | ((cylinder >> 8) << 6)));
    entry.put((byte) cylinder);
  }
}
